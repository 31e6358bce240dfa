import { FAILURES } from '../../deliveries/value-wording.js';
import { translated } from '../../ui/language.js';
import type { Kind } from './summary.js';

export const KINDS = translated<Record<Kind, string>>(
  {
    quarantined_stream: 'Quarantined streams',
    parked_event: 'Parked events',
    damaged_pool: 'Damaged key pools',
    damaged_goods: 'Damaged files',
    failed_delivery: 'Failed deliveries',
    overdue_jobs: 'Overdue jobs',
    dropped_webhook: 'Dropped webhooks',
    failing_webhook: 'Failing webhooks',
    unmatched_bill: 'Unmatched bills',
  },
  {
    quarantined_stream: '已隔离的事件流',
    parked_event: '已搁置的事件',
    damaged_pool: '损坏的卡密库',
    damaged_goods: '损坏的文件',
    failed_delivery: '失败的交付',
    overdue_jobs: '逾期的任务',
    dropped_webhook: '已放弃的事件通知',
    failing_webhook: '重试中的事件通知',
    unmatched_bill: '有差异的账单',
  },
);

/** What it means, and what a retry does. */
export const ADVICE = translated<Record<Kind, string>>(
  {
    quarantined_stream:
      'A read model cannot read the stream, so lists leave it out. Restore it or remove what hides its events, and then retry.',
    parked_event:
      'A service failed three times on the event and went on. Fix the cause, and then retry.',
    damaged_pool:
      'Its sales are paused. Restore the pool’s files from a backup. A retry checks them at once.',
    damaged_goods:
      'Its sales are paused. Restore the file from a backup, and a retry checks it at once. Or hand it over, and the merchant uploads it again.',
    failed_delivery:
      'The buyer has paid and has no goods. A retry asks the merchant’s server again, so wait until that works.',
    overdue_jobs:
      'They start by themselves. If only one merchant waits, its server is slow. Otherwise add replicas.',
    dropped_webhook:
      'Every attempt failed. A retry sends each once more, so wait until the merchant’s server works.',
    failing_webhook:
      'The merchant’s server is not taking them, and they are retried on a schedule. A retry sends each now.',
    unmatched_bill:
      'The wallet’s bill disagrees with the gateway, or could not be fetched. A retry matches or fetches it again.',
  },
  {
    quarantined_stream:
      '读模型无法读取该事件流，列表中不会显示它。请先恢复事件流或移除隐藏事件的设置，然后重试。',
    parked_event: '某个服务处理该事件连续失败三次，已跳过。请先排除原因，然后重试。',
    damaged_pool: '销售已暂停。请从备份恢复卡密库的文件，重试会立即重新检查。',
    damaged_goods: '销售已暂停。可从备份恢复文件，重试会立即重新检查；也可转交商户重新上传。',
    failed_delivery: '买家已付款但未收到商品。重试会再次请求商户的服务器，请等其恢复后再试。',
    overdue_jobs: '任务会自行开始。如果只有一个商户在等待，说明其服务器较慢；否则请增加副本。',
    dropped_webhook: '所有尝试均已失败。重试会将每条通知再发送一次，请等商户的服务器恢复后再试。',
    failing_webhook: '商户的服务器未能接收，网关正按计划重试。手动重试会立即发送。',
    unmatched_bill: '钱包账单与网关记录不一致，或未能获取。重试会重新对账或重新获取。',
  },
);

export const WORDS = translated(
  {
    merchant: 'Merchant',
    problem: 'Problem',
    cause: 'Cause',
    since: 'Since',
    nobody: 'No known merchant',
    stuckMerchants: 'Whose they are',
    andMore: (count: number) => `And ${count} more. Their problems are in the list below.`,
    everyProblem: 'What is stuck',
    anyKind: 'Any kind',
    bothModes: 'Both modes',
    mend: 'Mend',
    view: 'View',
    allMerchants: 'All merchants',
    retrying: 'Retrying',
    allWell: 'Nothing is stuck',
    allWellHint: 'Dropped webhooks, failed deliveries, damaged files and the like show here.',
    noneMatch: 'No problem matches',
    noneKnown: 'No problem is known, but some cannot be checked',
    healthy: 'Healthy',
    unknown: 'Unknown',
    count: (count: number) => (count === 1 ? '1 problem' : `${count} problems`),
    counted: (kind: string, count: number) => `${kind}: ${count}`,
    separator: ', ',
    service_down: (kinds: string) =>
      `A service has no running replica, so these may be out of date, and their repairs wait: ${kinds}.`,
    read_model_unavailable: (kinds: string) =>
      `A read model is being rebuilt or cannot be reached, so these are not shown: ${kinds}.`,
    too_many: (kinds: string) => `There are too many of these to show them all: ${kinds}.`,
    retry: 'Retry',
    retryAll: 'Retry all',
    hand_over: 'Hand over',
    hand_overAll: 'Hand over all',
    dismiss: 'Dismiss',
    dismissAll: 'Dismiss all',
    ask: (action: string, what: string) => `${action}: ${what}?`,
    hand_overEffect:
      'The merchant is mailed what to do, and it leaves your list. In test mode the mail only shows in their dashboard.',
    dismissEffect: 'It leaves your list without being mended, and nobody is told.',
    retryDone: (count: number) =>
      `Retry started for ${count}. Each leaves the list once it is mended.`,
    hand_overDone: (count: number) => `Handed over ${count} to the merchant.`,
    dismissDone: (count: number) => `Dismissed ${count}.`,
    nothingToDo: 'Nothing to do: it is mended, dismissed or being retried already.',
    queued:
      'The service has not answered yet. It will act when it does, and you need not ask again.',
    refused: (count: number) => `Not possible for ${count}:`,
    remaining: (count: number) => `${count} did not fit. Ask again when these have left the list.`,
  },
  {
    merchant: '商户',
    problem: '问题',
    cause: '原因',
    since: '开始时间',
    nobody: '商户未知',
    stuckMerchants: '涉及的商户',
    andMore: (count) => `另有 ${count} 个商户，其问题见下方列表。`,
    everyProblem: '问题列表',
    anyKind: '全部类型',
    bothModes: '全部模式',
    mend: '处理',
    view: '查看',
    allMerchants: '全部商户',
    retrying: '正在重试',
    allWell: '没有待处理的问题',
    allWellHint: '已放弃的事件通知、失败的交付、损坏的文件等会显示在这里。',
    noneMatch: '没有符合条件的问题',
    noneKnown: '暂未发现问题，但部分项目无法检查',
    healthy: '正常',
    unknown: '未知',
    count: (count) => `${count} 个问题`,
    counted: (kind, count) => `${kind}：${count}`,
    separator: '、',
    service_down: (kinds) =>
      `有服务没有运行中的副本，以下内容可能已过时，相关处理需要等待：${kinds}。`,
    read_model_unavailable: (kinds) => `有读模型正在重建或无法访问，以下内容未显示：${kinds}。`,
    too_many: (kinds) => `以下问题数量过多，未全部显示：${kinds}。`,
    retry: '重试',
    retryAll: '全部重试',
    hand_over: '转交商户',
    hand_overAll: '全部转交商户',
    dismiss: '忽略',
    dismissAll: '全部忽略',
    ask: (action, what) => `${action}：${what}？`,
    hand_overEffect:
      '商户会收到说明处理方法的邮件，问题将从你的列表中移除。测试模式下，邮件只显示在商户后台。',
    dismissEffect: '问题不会被修复，只会从你的列表中移除，也不会通知任何人。',
    retryDone: (count) => `已开始重试 ${count} 个问题，修复后会从列表中移除。`,
    hand_overDone: (count) => `已将 ${count} 个问题转交商户。`,
    dismissDone: (count) => `已忽略 ${count} 个问题。`,
    nothingToDo: '无需处理：问题已修复、已忽略或正在重试。',
    queued: '服务尚未响应。恢复后会自动处理，无需重复操作。',
    refused: (count) => `有 ${count} 个问题无法处理：`,
    remaining: (count) => `还有 ${count} 个问题未包含在内，请等这一批从列表中移除后再次操作。`,
  },
);

/** Of a failed delivery, whose `reason` is a code. */
export const CAUSES = translated<Partial<Record<string, string>>>(
  {
    callback_failed: 'The merchant’s server did not take the callback.',
    checksum_mismatch: 'The fetched file does not match its checksum.',
    goods_damaged: 'The stored file is damaged.',
    goods_deleted: 'The file was deleted.',
    goods_too_large: 'The file is over the size limit.',
    preparation_interrupted: 'Preparing the file was interrupted.',
    source_error: 'The file’s source answered with an error.',
    source_redirect_loop: 'The file’s source redirects too often.',
    source_refused: 'The gateway may not call the file’s source.',
    source_timeout: 'The file’s source took too long.',
    source_unreachable: 'The file’s source cannot be reached.',
  },
  { ...FAILURES, callback_failed: '回调商户的服务器失败。' },
);
