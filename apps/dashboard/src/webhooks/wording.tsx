import type { ReactNode } from 'react';
import type { Schemas } from '#libs/sdk/api-types';
import { numberText } from '../ui/formats.js';
import { translated } from '../ui/language.js';

type Link = (text: string) => ReactNode;

export const WORDS = translated(
  {
    title: 'Webhooks',
    webhook: 'Webhook',
    anyEndpoint: 'Any endpoint',
    extra: 'Extra endpoints',
    log: 'Log',
    noMatch: 'No webhooks match',
    none: 'No webhooks',
    replayFailed: 'Replay failed',
    replayFailedTitle: 'Replay the webhooks that failed',
    eachWhereFailed: 'Each is sent again only to the endpoint at which it failed.',
    since: 'Since',
    event: 'Event',
    attempts: 'Attempts',
    sendAgain: 'Send again',
    sendAgainTitle: 'Send this event again?',
    replay: 'Replay',
    thisEndpoint: 'This endpoint',
    replayTries: 'Replay tries it now.',
    noAttempt: 'No attempt yet',
    noAnswer: 'There was no answer.',
    tryNow: 'Try now',
    noneWaiting: 'Its webhooks wait until you resume it.',
    signingSecret: 'signing secret',
    nameEvent: 'Name an event.',
    events: 'Events',
    eventsHint: '* for all, or a list such as: delivery.*, refund.succeeded',
    signatures: 'Signatures',
    add: 'Add endpoint',
    addTitle: 'Add an endpoint',
    noExtra: 'No extra endpoints',
    noExtraHint:
      "An extra endpoint hears of every service. A service's own webhook URL needs none.",
    endpoint: 'Endpoint',
    allEvents: 'All events',
    resume: 'Resume',
    pause: 'Pause',
    edit: 'Edit',
    save: 'Save',
    editTitle: 'Edit this endpoint',
    rotate: 'Rotate secret',
    oldStops: 'The old secret stops signing',
    delete: 'Delete',
    theEndpoint: 'the endpoint',
    deleteWarning: 'Webhooks that are still waiting for it are cancelled.',
    pauseInstead: 'To stop them for a while and lose none, pause it instead.',
    noneOfSale: 'No webhooks about this sale',
    someLeftOut: 'This sale has so many deliveries and refunds that some are left out here.',
    showSecrets: 'Show secrets',
    secretsTitle: 'Your signing secrets',
    receipts: 'Receipts',
    theWebhookSecret: 'the webhook secret',
    theReceiptSecret: 'the receipt secret',
    theNewSecret: 'the new secret',
    secretsWarning:
      "These verify receipts, callbacks, and the webhooks to your services' own URLs. Whoever sees them can forge those.",
    rotateOwn: 'Rotate webhook secret',
    rotateOwnHint:
      "It signs callbacks, and the webhooks to your services' own URLs. The endpoints on this page keep their secrets.",
    sendTest: 'Send test',
    testCloses: 'Once it is mended, send it a test: a success closes the breaker.',
    ownUrls: "Your services' own URLs",
    otherUrls: "Any other URL is on its service's page.",
    schemes: { itpay: 'ItPay and Standard Webhooks', zamapay: 'ZamaPay as well' } satisfies Record<
      Schemas['WebhookEndpointView']['signature_scheme'],
      string
    >,
    notAnEvent: (name: string) => `“${name}” is not an event.`,
    chooseFrom: (choices: string) => `Choose from ${choices}.`,
    rotateTitle: (url: string) => `Rotate secret of “${url}”?`,
    rotateOwnTitle: (mode: string, name: string) =>
      `Rotate webhook secret in ${mode} for “${name}”?`,
    andMore: (count: number) => ` and ${count} more`,
    hasIt: (url: string) => `${url} has it already.`,
    onlyAt: (url: string) => `Only those that failed at ${url} are sent again.`,
    queued: (count: number) => `${count} queued.`,
    moreFrom: (time: ReactNode): ReactNode => <>There are more, from {time} on.</>,
    noneHint: (command: ReactNode): ReactNode => (
      <>Add an endpoint, or get test events on your own machine with {command}.</>
    ),
    nextAttempt: (time: ReactNode): ReactNode => <>Next attempt {time}</>,
    isPaused: (link: Link): ReactNode => (
      <>This endpoint is paused. It gets the event when you {link('resume it')}.</>
    ),
    pausedSince: (url: string, time: ReactNode): ReactNode => (
      <>
        {url} has been paused since {time}.
      </>
    ),
    waiting: (count: number, link: Link): ReactNode => (
      <>
        {link(count === 1 ? '1 webhook waits' : `${numberText(count)} webhooks wait`)} until you
        resume it.
      </>
    ),
    keepsFailing: (name: string, time: ReactNode): ReactNode => (
      <>
        {name} keeps failing, so its circuit breaker has held its webhooks back since {time}.
      </>
    ),
    nextTry: (time: ReactNode): ReactNode => <>The next try is at or after {time}.</>,
  },
  {
    title: 'Webhook',
    webhook: 'Webhook',
    anyEndpoint: '全部接收地址',
    extra: '其他接收地址',
    log: '发送日志',
    noMatch: '没有符合条件的 Webhook',
    none: '暂无 Webhook',
    replayFailed: '重发失败的通知',
    replayFailedTitle: '重发失败的 Webhook',
    eachWhereFailed: '每条通知只会重发到此前失败的接收地址。',
    since: '开始日期',
    event: '事件',
    attempts: '发送次数',
    sendAgain: '再次发送',
    sendAgainTitle: '确定再次发送此事件？',
    replay: '重发',
    thisEndpoint: '该接收地址',
    replayTries: '点击“重发”可立即尝试。',
    noAttempt: '尚未发送',
    noAnswer: '未收到响应。',
    tryNow: '立即重试',
    noneWaiting: '恢复之前，发往它的 Webhook 会暂存等待。',
    signingSecret: '签名密钥',
    nameEvent: '请填写事件类型。',
    events: '事件类型',
    eventsHint: '填 * 表示全部，也可用逗号分隔多个，例如 delivery.*, refund.succeeded',
    signatures: '签名方式',
    add: '添加接收地址',
    addTitle: '添加接收地址',
    noExtra: '暂无其他接收地址',
    noExtraHint: '在这里添加的地址会收到所有商品的通知。商品自带的 Webhook 地址无需再添加。',
    endpoint: '接收地址',
    allEvents: '全部事件',
    resume: '恢复',
    pause: '暂停',
    edit: '编辑',
    save: '保存',
    editTitle: '编辑接收地址',
    rotate: '轮换密钥',
    oldStops: '旧密钥停止签名的时间',
    delete: '删除',
    theEndpoint: '接收地址',
    deleteWarning: '尚未发往该地址的 Webhook 将被取消。',
    pauseInstead: '如果只想暂时停止且不丢失通知，请改用“暂停”。',
    noneOfSale: '暂无与这笔交易相关的 Webhook',
    someLeftOut: '这笔交易的交付和退款过多，这里只显示一部分。',
    showSecrets: '查看密钥',
    secretsTitle: '签名密钥',
    receipts: '收据',
    theWebhookSecret: 'Webhook 密钥',
    theReceiptSecret: '收据密钥',
    theNewSecret: '新密钥',
    secretsWarning:
      '这些密钥用于验证收据、回调，以及发往商品自带地址的 Webhook。任何看到密钥的人都能伪造这些内容，请勿泄露。',
    rotateOwn: '轮换 Webhook 密钥',
    rotateOwnHint: '该密钥用于回调和发往商品自带地址的 Webhook。本页其他接收地址的密钥不受影响。',
    sendTest: '发送测试',
    testCloses: '修复后请发送一次测试，成功即可解除熔断。',
    ownUrls: '商品自带的接收地址',
    otherUrls: '其余地址请到对应的商品页面查看。',
    schemes: { itpay: 'ItPay 和 Standard Webhooks', zamapay: '另加 ZamaPay 签名' },
    notAnEvent: (name) => `“${name}”不是有效的事件类型。`,
    chooseFrom: (choices) => `可选：${choices}。`,
    rotateTitle: (url) => `确定轮换“${url}”的签名密钥？`,
    rotateOwnTitle: (mode, name) => `确定轮换“${name}”在${mode}下的 Webhook 密钥？`,
    andMore: (count) => ` 等 ${count + 1} 个商品`,
    hasIt: (url) => `${url} 已经收到过此事件。`,
    onlyAt: (url) => `只重发此前发往 ${url} 失败的通知。`,
    queued: (count) => `已有 ${count} 条加入发送队列。`,
    moreFrom: (time) => <>{time} 之后还有更多。</>,
    noneHint: (command) => <>请添加接收地址，或用 {command} 在本机接收测试事件。</>,
    nextAttempt: (time) => <>下次尝试：{time}</>,
    isPaused: (link) => <>该接收地址已暂停，{link('恢复')}后才会收到此事件。</>,
    pausedSince: (url, time) => (
      <>
        {url} 自 {time} 起已暂停。
      </>
    ),
    waiting: (count, link) => <>有 {link(`${numberText(count)} 条 Webhook`)} 将在恢复后发送。</>,
    keepsFailing: (name, time) => (
      <>
        {name} 持续失败，已于 {time} 触发熔断，Webhook 暂缓发送。
      </>
    ),
    nextTry: (time) => <>下次尝试不早于 {time}。</>,
  },
);
