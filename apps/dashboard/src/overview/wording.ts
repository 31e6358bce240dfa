import { numberText } from '../ui/formats.js';
import { translated } from '../ui/language.js';

const EITHER = { type: 'disjunction' } as const;

export const WORDS = translated(
  {
    title: 'Overview',
    recent: 'Recent transactions',
    seeAll: 'See all',
    noSupport: 'A buyer who needs help has no way to reach you.',
    addSupport: 'Add a support contact',

    revenue: 'Revenue',
    period: 'Period',
    periods: { day: 'Today', week: 'This week', month: 'This month' },
    noRevenue: (period: string) => `No revenue ${period.toLowerCase()}`,
    noRevenueText: 'Payments show here by channel as they succeed.',
    net: 'Net of refunds, before fees',
    payments: (count: number) => `${numberText(count)} ${count === 1 ? 'payment' : 'payments'}`,
    bar: (when: string, amounts: string) => `${when}: ${amounts || 'nothing'}`,
    chart: (bars: string[]) => `Revenue. ${bars.join('; ')}`,

    firstSale: 'Make your first sale',
    goLive: 'Go live',
    hideGuide: 'Hide the guide',
    closeGuide: 'Close the guide',
    showGuide: 'Show the guide to a first sale',
    question: 'What do you sell?',
    kinds: {
      files: {
        answer: 'Files',
        example: 'E-books, music, templates or courses',
        publish: 'Publish a file',
        publishText:
          'Name it, price it and choose a file, or several. The gateway delivers them for each payment.',
        buyText:
          'The checkout has a button that stands in for the wallet. Then download the file, as a buyer would.',
      },
      keys: {
        answer: 'Keys that I already have',
        example: 'Game keys, gift codes or accounts',
        publish: 'Publish my keys',
        publishText:
          'Name it, price it and import your keys from a text file or a spreadsheet. Each is sold once.',
        buyText:
          'The checkout has a button that stands in for the wallet. You then get a key, as a buyer would.',
      },
      licenses: {
        answer: 'Software licences',
        example: 'The gateway makes and checks the keys',
        publish: 'Publish a licence',
        publishText:
          'Name it, price it and set its seats. The gateway makes a licence key for each payment.',
        buyText:
          'The checkout has a button that stands in for the wallet. You then get a licence key to try in your app.',
      },
      server: {
        answer: 'Something that my server delivers',
        example: 'Access, credits or work made to order',
        publish: 'Publish a service',
        publishText:
          'Name it, price it and give the webhook URL at which your server hears of each payment.',
        buyText:
          'The checkout has a button that stands in for the wallet. Your server is then told of the payment.',
      },
    },
    done: '(done)',
    connectTitle: 'Connect a wallet',
    connectText: (wallets: string[]) =>
      `Buyers pay straight into your own ${new Intl.ListFormat('en-GB', EITHER).format(wallets)} account.`,
    connect: 'Connect',
    publishTitle: 'Publish something to sell',
    buyTitle: 'Buy it through its payment link',
    shareTitle: 'Share its payment link',
    shareText: 'Try a small payment of your own first.',
    openLink: 'Open the link',
    blocked: (service: string) => `Nobody can pay for “${service}” yet.`,
    seeWhy: 'See why',
    shopTitle: 'See your shop page',
    testShopText:
      'It lists all that you sell. When you are ready for real buyers, switch to live mode.',
    liveShopText: 'It lists all that you sell, at one address that you can share.',
    openShop: 'Open my shop',
  },
  {
    title: '概览',
    recent: '最近交易',
    seeAll: '查看全部',
    noSupport: '需要帮助的买家目前无法联系到你。',
    addSupport: '添加客服联系方式',

    revenue: '收入',
    period: '时间范围',
    periods: { day: '今天', week: '本周', month: '本月' },
    noRevenue: (period) => `${period}暂无收入`,
    noRevenueText: '付款成功后，会按支付渠道显示在这里。',
    net: '已扣除退款，未扣除手续费',
    payments: (count) => `${numberText(count)} 笔付款`,
    bar: (when, amounts) => `${when}：${amounts || '无'}`,
    chart: (bars) => `收入。${bars.join('；')}`,

    firstSale: '完成第一笔销售',
    goLive: '正式上线',
    hideGuide: '隐藏指引',
    closeGuide: '关闭指引',
    showGuide: '显示新手指引',
    question: '你要卖什么？',
    kinds: {
      files: {
        answer: '文件',
        example: '电子书、音乐、模板或课程',
        publish: '发布文件',
        publishText: '填写名称和价格，选择一个或多个文件。每笔付款后，网关会自动交付。',
        buyText: '收银台上有一个代替钱包付款的按钮。付款后，像买家一样下载文件。',
      },
      keys: {
        answer: '我已有的卡密',
        example: '游戏激活码、礼品卡或账号',
        publish: '发布卡密',
        publishText: '填写名称和价格，从文本文件或表格导入卡密。每个卡密只售出一次。',
        buyText: '收银台上有一个代替钱包付款的按钮。付款后，你会像买家一样得到一个卡密。',
      },
      licenses: {
        answer: '软件许可证',
        example: '由网关生成并验证密钥',
        publish: '发布许可证',
        publishText: '填写名称和价格，设置席位数。每笔付款后，网关会生成一个许可证密钥。',
        buyText: '收银台上有一个代替钱包付款的按钮。付款后，你会得到一个密钥，可在你的应用中试用。',
      },
      server: {
        answer: '由我的服务器交付的内容',
        example: '访问权限、点数或定制内容',
        publish: '发布商品',
        publishText: '填写名称、价格和 Webhook 地址，你的服务器会在该地址收到每笔付款的通知。',
        buyText: '收银台上有一个代替钱包付款的按钮。付款后，你的服务器会收到通知。',
      },
    },
    done: '（已完成）',
    connectTitle: '接入钱包',
    connectText: (wallets) => `买家的付款直接进入你自己的账户：${wallets.join('、')}。`,
    connect: '接入',
    publishTitle: '发布一件商品',
    buyTitle: '通过付款链接试买',
    shareTitle: '分享付款链接',
    shareText: '建议先自己试付一笔小额款项。',
    openLink: '打开链接',
    blocked: (service) => `目前还无人能为“${service}”付款。`,
    seeWhy: '查看原因',
    shopTitle: '查看你的店铺页面',
    testShopText: '店铺页面列出你出售的所有商品。准备好接待真实买家后，请切换到正式模式。',
    liveShopText: '店铺页面列出你出售的所有商品，分享这一个地址即可。',
    openShop: '打开我的店铺',
  },
);
