import type { CatalogueWording } from './english.js';

export const CATALOGUE_THAI: CatalogueWording = {
  // What is on sale
  moreFrom: (seller) => `สินค้าอื่นจาก ${seller}`,
  goodsKinds: { file: 'ไฟล์', keys: 'คีย์', license: 'ไลเซนส์', other: 'ผู้ขายเป็นผู้ส่งมอบ' },
  seatCount: (count) => `${count} สิทธิ์`,
  validDays: (count) => `ใช้ได้ ${count} วัน`,
  optionSoldOut: 'ตัวเลือกนี้หมดแล้ว ยังไม่มีการตัดเงิน โปรดเลือกตัวเลือกอื่น',
  goodsChanged: 'ผู้ขายเปลี่ยนรายการที่รวมอยู่ในสินค้านี้ โปรดตรวจสอบคำสั่งซื้อ ยังไม่มีการเรียกเก็บเงิน',
  optionGone: 'ตัวเลือกที่คุณต้องการไม่มีจำหน่ายแล้ว โปรดตรวจสอบตัวเลือกก่อนชำระ',

  // Quantities and totals
  quantity: 'จำนวน',
  fewer: 'ลดหนึ่งชิ้น',
  more: 'เพิ่มหนึ่งชิ้น',
  quantityLowered: (most) => `ขณะนี้ซื้อได้สูงสุด ${most} ชิ้น จึงปรับจำนวนเป็น ${most}`,
  tooFewFree: 'ขณะนี้มีสินค้าไม่พอ โปรดลดจำนวน หรือลองใหม่ในอีกสักครู่',
  subtotal: 'ยอดก่อนส่วนลด',
  total: 'ยอดรวม',
  totalNow: (was, now) => `ยอดรวมเปลี่ยนจาก ${was} เป็น ${now} ยังไม่มีการตัดเงิน`,
  noWalletForTotal: 'ช่องทางชำระเงินของผู้ขายรับยอดนี้ไม่ได้',

  // Coupons
  coupon: 'คูปอง (ไม่บังคับ)',
  applyCoupon: 'ใช้คูปอง',
  removeCoupon: 'นำออก',
  couponNamed: (code) => `คูปอง ${code}`,
  couponApplied: (saving) => `ใช้คูปองแล้ว ประหยัด ${saving}`,
  couponProblems: {
    unknown: 'ไม่พบรหัสนี้ โปรดตรวจสอบตัวสะกด',
    expired: 'คูปองนี้หมดอายุแล้ว',
    used_up: 'คูปองนี้ถูกใช้ครบจำนวนแล้ว',
    not_applicable: 'คูปองนี้ใช้กับรายการนี้ไม่ได้',
    too_many: 'มีการลองหรือใช้คูปองจากเครือข่ายของคุณหลายครั้งเกินไป โปรดลองใหม่ภายหลัง',
  },
  couponForFewer: 'คูปองอาจใช้ได้กับจำนวนที่น้อยกว่านี้',
  couponWayOn: 'โปรดใส่รหัสอื่น หรือนำรหัสนี้ออกเพื่อชำระราคาเต็ม',
  couponOnce: (price) => `คูปองใช้กับการชำระครั้งนี้เท่านั้น การต่ออายุราคา ${price}`,
  couponNotForTrial: 'การทดลองใช้ฟรีจะไม่ใช้คูปองของคุณ หากต้องการใช้คูปอง โปรดข้ามการทดลองใช้',

  // Free copies
  free: 'ฟรี',
  getIt: 'รับเลย',
  nothingToPay: 'ไม่มียอดที่ต้องชำระ จึงไม่ต้องใช้วอลเล็ต',
  takenBack: 'ผู้ขายเรียกคืนสินค้าฟรีนี้แล้ว',
  takenBackBadge: 'ถูกเรียกคืน',
  orderedAt: 'วันที่',
  freeCopy: { title: 'สินค้าเป็นของคุณแล้ว', text: 'คูปองของคุณครอบคลุมราคาทั้งหมด' },

  // The checkout
  howToPay: 'ต้องการชำระด้วยวิธีใด',
  showCode: 'แสดงคิวอาร์โค้ด',
  walletStays: 'เลือกแล้วจะเปลี่ยนวิธีชำระเงินไม่ได้',
  continueTo: (seller) => `ไปต่อที่ ${seller}`,
  collectFirst: 'โปรดรับสินค้าด้านบนก่อน คุณกลับมาได้ด้วยลิงก์ของหน้านี้',

  // Keys, licences and bundles
  poolKeysReady: () => 'คีย์ของคุณพร้อมแล้ว',
  licensesReady: () => 'ไลเซนส์ของคุณพร้อมแล้ว',
  copyAll: (count) => `คัดลอกทั้ง ${count} รายการ`,
  showMoreKeys: (count) => `แสดงอีก ${count} รายการ`,
  replacementKey: 'ผู้ขายเปลี่ยนคีย์เดิมเป็นคีย์นี้แล้ว',
  keysHidden: { title: 'ซ่อนไว้เพื่อความปลอดภัย', text: 'สินค้ายังเป็นของคุณ และเปิดดูได้ทุกเมื่อ' },
  shownUntil: (time) => `แสดงในหน้านี้ถึง ${time}`,
  showAgain: 'แสดงอีกครั้ง',
  keyRemembered: 'ไฟล์นี้เข้ารหัสไว้เช่นกัน และจะเปิดด้วยคีย์ส่วนตัวที่คุณให้ไว้',
  partOfPurchase: (count) => `นี่คือหนึ่งใน ${count} รายการของคำสั่งซื้อ ดูทั้งหมดได้ที่หน้าคำสั่งซื้อ`,
};
