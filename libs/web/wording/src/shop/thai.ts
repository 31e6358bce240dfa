import type { ShopWording } from './english.js';

export const THAI: ShopWording = {
  about: (seller) => `ดูสินค้าของ ${seller}`,
  testShop: 'นี่คือร้านค้าทดสอบ ไม่มีการชำระเงินจริง',
  onSale: 'สินค้าที่วางขาย',
  from: (price) => `เริ่มต้น ${price}`,
  pages: 'หน้า',
  pageOf: (page, pages) => `หน้า ${page} จาก ${pages}`,
  previous: 'ก่อนหน้า',
  next: 'ถัดไป',
  empty: { title: 'ยังไม่มีสินค้าวางขาย', text: 'โปรดกลับมาดูใหม่ภายหลัง' },
  busy: {
    title: 'ร้านค้าจะกลับมาในอีกสักครู่',
    text: 'หน้านี้จะลองใหม่โดยอัตโนมัติ สินค้าที่คุณซื้อแล้วไม่ได้รับผลกระทบ',
  },
  notFound: {
    title: 'ไม่พบร้านค้าที่ลิงก์นี้',
    text: 'โปรดตรวจสอบว่าลิงก์ครบถ้วน หรือขอลิงก์ใหม่จากผู้ขาย',
  },
};
