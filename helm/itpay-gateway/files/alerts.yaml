# Page for critical alerts: buyers are affected, and the operator can fix it. Warnings can wait.
# The chart narrows each selector's namespace matcher to the release, so every selector needs one.
groups:
  # Multi-window burn rate alerts: the long window shows that the problem matters, and the short one
  # that it continues. Each also needs a minimum count, so that one failure at night does not fire it.
  - name: itpay-objectives
    rules:
      # Downloads are rarer than requests, so the short window is 15 minutes instead of 5.
      - alert: ItpayDownloadsFailing
        expr: |
          sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused", outcome="error"}[1h]))
            / sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused"}[1h])) > 14.4 * 0.001
          and
          sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused", outcome="error"}[15m]))
            / sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused"}[15m])) > 14.4 * 0.001
          and
          sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused", outcome="error"}[1h])) >= 3
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: Buyers cannot download their goods
          description: '{{ $value | humanizePercentage }} of downloads ended in an error in the last hour.'
          runbook: docs/operator/runbooks.md#itpaydownloadsfailing

      - alert: ItpayDownloadBudgetBurning
        expr: |
          sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused", outcome="error"}[1d]))
            / sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused"}[1d])) > 3 * 0.001
          and
          sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused", outcome="error"}[2h]))
            / sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused"}[2h])) > 3 * 0.001
          and
          sum by (namespace) (increase(itpay_downloads_total{namespace=~".*", outcome!="refused", outcome="error"}[1d])) >= 5
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Download errors are using up the error budget
          description: '{{ $value | humanizePercentage }} of downloads ended in an error in the last day.'
          runbook: docs/operator/runbooks.md#itpaydownloadbudgetburning

      # Ignores a 503 to a new order: a wallet is down, or a merchant simulates that in the sandbox.
      # If a dependency or a service is down instead, its own alert fires.
      - alert: ItpayApiFailing
        expr: |
          sum by (namespace) (
            increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all", status=~"5.."}[1h])
            unless increase(itpay_http_requests_total{namespace=~".*", method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"}[1h])
          ) / sum by (namespace) (increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all"}[1h])) > 14.4 * 0.001
          and
          sum by (namespace) (
            increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all", status=~"5.."}[5m])
            unless increase(itpay_http_requests_total{namespace=~".*", method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"}[5m])
          ) / sum by (namespace) (increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all"}[5m])) > 14.4 * 0.001
          and
          sum by (namespace) (
            increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all", status=~"5.."}[1h])
            unless increase(itpay_http_requests_total{namespace=~".*", method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"}[1h])
          ) >= 5
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The API is answering with errors
          description: '{{ $value | humanizePercentage }} of requests got a 5xx in the last hour.'
          runbook: docs/operator/runbooks.md#itpayapifailing

      - alert: ItpayApiErrorBudgetBurning
        expr: |
          sum by (namespace) (
            increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all", status=~"5.."}[1d])
            unless increase(itpay_http_requests_total{namespace=~".*", method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"}[1d])
          ) / sum by (namespace) (increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all"}[1d])) > 3 * 0.001
          and
          sum by (namespace) (
            increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all", status=~"5.."}[2h])
            unless increase(itpay_http_requests_total{namespace=~".*", method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"}[2h])
          ) / sum by (namespace) (increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all"}[2h])) > 3 * 0.001
          and
          sum by (namespace) (
            increase(itpay_http_requests_total{namespace=~".*", component=~".*gateway.*|all", status=~"5.."}[1d])
            unless increase(itpay_http_requests_total{namespace=~".*", method="POST", status="503", route=~"/v1/payment-intents|/v1/subscriptions|.*/payments|.*/advance"}[1d])
          ) >= 10
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: API errors are using up the error budget
          description: '{{ $value | humanizePercentage }} of requests got a 5xx in the last day.'
          runbook: docs/operator/runbooks.md#itpayapierrorbudgetburning

      - alert: ItpayApiSlow
        expr: |
          1 - sum by (namespace) (increase(itpay_http_request_duration_seconds_bucket{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*", le="2.5"}[1h]))
            / sum by (namespace) (increase(itpay_http_request_duration_seconds_count{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"}[1h])) > 14.4 * 0.01
          and
          1 - sum by (namespace) (increase(itpay_http_request_duration_seconds_bucket{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*", le="2.5"}[5m]))
            / sum by (namespace) (increase(itpay_http_request_duration_seconds_count{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"}[5m])) > 14.4 * 0.01
          and
          sum by (namespace) (increase(itpay_http_request_duration_seconds_count{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"}[1h]))
            - sum by (namespace) (increase(itpay_http_request_duration_seconds_bucket{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*", le="2.5"}[1h])) >= 10
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: The API is slow
          description: '{{ $value | humanizePercentage }} of requests took over 2.5 seconds in the last hour.'
          runbook: docs/operator/runbooks.md#itpayapislow

      - alert: ItpayApiLatencyBudgetBurning
        expr: |
          1 - sum by (namespace) (increase(itpay_http_request_duration_seconds_bucket{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*", le="2.5"}[1d]))
            / sum by (namespace) (increase(itpay_http_request_duration_seconds_count{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"}[1d])) > 3 * 0.01
          and
          1 - sum by (namespace) (increase(itpay_http_request_duration_seconds_bucket{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*", le="2.5"}[2h]))
            / sum by (namespace) (increase(itpay_http_request_duration_seconds_count{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"}[2h])) > 3 * 0.01
          and
          sum by (namespace) (increase(itpay_http_request_duration_seconds_count{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*"}[1d]))
            - sum by (namespace) (increase(itpay_http_request_duration_seconds_bucket{namespace=~".*", component=~".*gateway.*|all", route!~"/v1/access/:id|/v1/goods|/v1/events|/v1/reconciliation.*", le="2.5"}[1d])) >= 20
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Slow requests are using up the error budget
          description: '{{ $value | humanizePercentage }} of requests took over 2.5 seconds in the last day.'
          runbook: docs/operator/runbooks.md#itpayapilatencybudgetburning

      # Only a warning, because it includes the time that merchants' sources and callbacks take.
      - alert: ItpayPreparationSlow
        expr: |
          1 - sum by (namespace) (increase(itpay_delivery_preparation_seconds_bucket{namespace=~".*", mode="live", le=~"30|30.0"}[1d]))
            / sum by (namespace) (increase(itpay_delivery_preparation_seconds_count{namespace=~".*", mode="live"}[1d])) > 3 * 0.05
          and
          1 - sum by (namespace) (increase(itpay_delivery_preparation_seconds_bucket{namespace=~".*", mode="live", le=~"30|30.0"}[2h]))
            / sum by (namespace) (increase(itpay_delivery_preparation_seconds_count{namespace=~".*", mode="live"}[2h])) > 3 * 0.05
          and
          sum by (namespace) (increase(itpay_delivery_preparation_seconds_count{namespace=~".*", mode="live"}[1d]))
            - sum by (namespace) (increase(itpay_delivery_preparation_seconds_bucket{namespace=~".*", mode="live", le=~"30|30.0"}[1d])) >= 10
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Buyers are waiting long for their goods
          description: '{{ $value | humanizePercentage }} of live deliveries took over 30 seconds to prepare in the last day.'
          runbook: docs/operator/runbooks.md#itpaypreparationslow

  - name: itpay-processes
    rules:
      - alert: ItpayDown
        expr: |
          absent(itpay_build_info{namespace=~".*"})
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: No gateway process is reporting metrics
          description: Prometheus gets no metrics from the gateway. Either the gateway is down, or scraping is broken and no other alert can fire.
          runbook: docs/operator/runbooks.md#itpaydown

      # Lists the services, so that it fires for one that never started and keeps firing when old
      # samples age out. A process that runs several has a component like "gateway+manifest".
      - alert: ItpayServiceDown
        expr: |
          label_replace(
            group by (namespace) (itpay_build_info{namespace=~".*"})
            unless on (namespace) itpay_build_info{namespace=~".*", component=~".*gateway.*|all"},
            "component", "gateway", "", ""
          )
          or label_replace(
            group by (namespace) (itpay_build_info{namespace=~".*"})
            unless on (namespace) itpay_build_info{namespace=~".*", component=~".*manifest.*|all"},
            "component", "manifest", "", ""
          )
          or label_replace(
            group by (namespace) (itpay_build_info{namespace=~".*"})
            unless on (namespace) itpay_build_info{namespace=~".*", component=~".*payment-intent.*|all"},
            "component", "payment-intent", "", ""
          )
          or label_replace(
            group by (namespace) (itpay_build_info{namespace=~".*"})
            unless on (namespace) itpay_build_info{namespace=~".*", component=~".*delivery.*|all"},
            "component", "delivery", "", ""
          )
          or label_replace(
            group by (namespace) (itpay_build_info{namespace=~".*"})
            unless on (namespace) itpay_build_info{namespace=~".*", component=~".*crypto-worker.*|all"},
            "component", "crypto-worker", "", ""
          )
          or label_replace(
            group by (namespace) (itpay_build_info{namespace=~".*"})
            unless on (namespace) itpay_build_info{namespace=~".*", component=~".*webhook-dispatcher.*|all"},
            "component", "webhook-dispatcher", "", ""
          )
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: A service that buyers need has no replica
          description: No replica of {{ $labels.component }} is reporting metrics.
          runbook: docs/operator/runbooks.md#itpayservicedown

      - alert: ItpayReconciliationDown
        expr: |
          group by (namespace) (itpay_build_info{namespace=~".*"})
          unless on (namespace) itpay_build_info{namespace=~".*", component=~".*reconciliation.*|all"}
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Reconciliation has no replica
          description: Sales continue, but reports, day close, withdrawals and bills wait.
          runbook: docs/operator/runbooks.md#itpayreconciliationdown

      # Fires only if every replica of a service is cut off. Otherwise the rest can do the work.
      - alert: ItpayDependencyDown
        expr: |
          count by (namespace, dependency) (
            max by (namespace, dependency, component) (itpay_dependency_up{namespace=~".*", component!="reconciliation"}) == 0
          )
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: A dependency cannot be reached
          description: '{{ $labels.dependency }} is down for every replica of {{ $value }} service(s).'
          runbook: docs/operator/runbooks.md#itpaydependencydown

      - alert: ItpayProcessRestarting
        expr: |
          max by (namespace, component) (
            changes(process_start_time_seconds{namespace=~".*"}[30m])
            and on (namespace, instance) last_over_time(itpay_build_info{namespace=~".*"}[30m])
          ) >= 3
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: A process keeps restarting
          description: A replica of {{ $labels.component }} restarted {{ $value }} times in 30 minutes.
          runbook: docs/operator/runbooks.md#itpayprocessrestarting

  # These measure the age of waiting work, so one stuck sale fires them and no traffic does not.
  - name: itpay-work
    rules:
      # A replica prepares 48 deliveries at once, at most 8 for one merchant. With 8 to 47 running,
      # the waiting deliveries may just be queued behind their own merchant's slow source.
      - alert: ItpayDeliveriesNotStarting
        expr: |
          max by (namespace) (itpay_delivery_oldest_waiting_seconds{namespace=~".*", status="pending"}) > 120
          unless
          min by (namespace) (itpay_jobs_running{namespace=~".*", queue="preparations"}) >= 8 < 48
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: Paid deliveries are not starting
          description: The oldest delivery has waited {{ $value | humanizeDuration }} for a worker.
          runbook: docs/operator/runbooks.md#itpaydeliveriesnotstarting

      - alert: ItpayRelayStalled
        expr: |
          max by (namespace) (itpay_relay_lag_seconds{namespace=~".*"}) > 120
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: Events are not reaching Kafka
          description: The oldest unpublished event is {{ $value | humanizeDuration }} old, so deliveries and webhooks wait.
          runbook: docs/operator/runbooks.md#itpayrelaystalled

      - alert: ItpayPartitionStalled
        expr: |
          max by (namespace, consumer, partition) (itpay_consumer_partition_lag_seconds{namespace=~".*", consumer!="reconciliation"}) > 120
          unless on (namespace)
          itpay_relay_lag_seconds{namespace=~".*"} > 120
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: A service is stuck on one partition
          description: '{{ $labels.consumer }} is {{ $value | humanizeDuration }} behind on partition {{ $labels.partition }}.'
          runbook: docs/operator/runbooks.md#itpaypartitionstalled

      # A stalled relay delays every consumer. It has its own alert, and so has a stalled partition.
      - alert: ItpayConsumerStalled
        expr: |
          max by (namespace, consumer) (itpay_consumer_lag_seconds{namespace=~".*", consumer!="reconciliation"}) > 120
          unless on (namespace)
          itpay_relay_lag_seconds{namespace=~".*"} > 120
          unless on (namespace, consumer)
          itpay_consumer_partition_lag_seconds{namespace=~".*"} > 120
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: A service is not handling its events
          description: The consumer lag of {{ $labels.consumer }} is {{ $value | humanizeDuration }}.
          runbook: docs/operator/runbooks.md#itpayconsumerstalled

      # Quiet while the lag falls, as in a rebuild, which serves new sales first.
      - alert: ItpayProjectionStalled
        expr: |
          max by (namespace, projection) (itpay_projection_lag_seconds{namespace=~".*", projection=~"deliveries|preparations|payments|calls"}) > 120
          unless
          max by (namespace, projection) (itpay_projection_lag_seconds{namespace=~".*"})
            < max by (namespace, projection) (itpay_projection_lag_seconds{namespace=~".*"} offset 2m)
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: A read model that drives deliveries is behind
          description: '{{ $labels.projection }} is {{ $value | humanizeDuration }} behind, so its jobs do not start.'
          runbook: docs/operator/runbooks.md#itpayprojectionstalled

      - alert: ItpayReaderBehind
        expr: |
          max by (namespace, projection) (itpay_projection_lag_seconds{namespace=~".*", projection!~"deliveries|preparations|payments|calls"}) > 300
          unless
          max by (namespace, projection) (itpay_projection_lag_seconds{namespace=~".*"})
            < max by (namespace, projection) (itpay_projection_lag_seconds{namespace=~".*"} offset 2m)
          or
          max by (namespace, consumer) (itpay_consumer_lag_seconds{namespace=~".*", consumer="reconciliation"}) > 300
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Lists or reports are out of date
          description: '{{ $labels.projection }}{{ $labels.consumer }} is {{ $value | humanizeDuration }} behind.'
          runbook: docs/operator/runbooks.md#itpayreaderbehind

      - alert: ItpayRebuildSlow
        expr: |
          min by (namespace, projection) (itpay_projection_rebuild_progress_ratio{namespace=~".*"}) < 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: A read model is still being rebuilt
          description: '{{ $labels.projection }} is {{ $value | humanizePercentage }} rebuilt. Its lists may answer 503 until it is done.'
          runbook: docs/operator/runbooks.md#itpayrebuildslow

      # Quiet for a hanging endpoint or a slow source, since jobs are then still running or finishing.
      - alert: ItpayJobsStalled
        expr: |
          max by (namespace, queue) (itpay_job_backlog_age_seconds{namespace=~".*", queue=~"deliveries|preparations|payments|calls"}) > 300
          unless
          sum by (namespace, queue) (increase(itpay_jobs_total{namespace=~".*", outcome="done"}[5m])) > 0
          unless
          sum by (namespace, queue) (itpay_jobs_running{namespace=~".*"}) > 0
        for: 3m
        labels:
          severity: critical
        annotations:
          summary: Jobs are due and no worker takes them
          description: The queue {{ $labels.queue }} is {{ $value | humanizeDuration }} overdue, and none of its jobs is running.
          runbook: docs/operator/runbooks.md#itpayjobsstalled

      - alert: ItpayJobBacklog
        expr: |
          max by (namespace, queue) (itpay_job_backlog_age_seconds{namespace=~".*"}) > 300
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: Jobs are starting late
          description: The oldest unstarted job in {{ $labels.queue }} is {{ $value | humanizeDuration }} overdue.
          runbook: docs/operator/runbooks.md#itpayjobbacklog

      - alert: ItpayJobsFailing
        expr: |
          sum by (namespace, queue) (increase(itpay_jobs_total{namespace=~".*", outcome="failed"}[10m])) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Jobs keep failing
          description: Jobs in {{ $labels.queue }} have been failing for 15 minutes, and are being retried.
          runbook: docs/operator/runbooks.md#itpayjobsfailing

      # A few refusals are buyers' typing mistakes. A server that refuses to relay refuses them all.
      - alert: ItpayMailFailing
        expr: |
          sum by (namespace) (increase(itpay_mail_attempts_total{namespace=~".*", outcome!="sent"}[30m]))
            / sum by (namespace) (increase(itpay_mail_attempts_total{namespace=~".*"}[30m])) > 0.5
          and
          sum by (namespace) (increase(itpay_mail_attempts_total{namespace=~".*", outcome!="sent"}[30m])) >= 5
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Mail to buyers is not going out
          description: The SMTP server did not take {{ $value | humanizePercentage }} of the attempts to send mail.
          runbook: docs/operator/runbooks.md#itpaymailfailing

      - alert: ItpayEventsParked
        expr: |
          max by (namespace) (itpay_parked_events{namespace=~".*"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Events are parked in the dead-letter queue
          description: '{{ $value }} event(s) will not be handled until you retry them.'
          runbook: docs/operator/runbooks.md#itpayeventsparked

      - alert: ItpayStreamsQuarantined
        expr: |
          max by (namespace, projection) (itpay_quarantined_streams{namespace=~".*"}) > 0
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: A read model has set streams aside
          description: '{{ $labels.projection }} cannot fold {{ $value }} stream(s). GET /v1/admin/quarantine names them and their merchants.'
          runbook: docs/operator/runbooks.md#itpaystreamsquarantined

      - alert: ItpayNewerReleaseNeeded
        expr: |
          max by (namespace) (itpay_deferred_streams{namespace=~".*"}) > 0
          or
          max by (namespace) (itpay_consumer_waiting_streams{namespace=~".*", reason="newer_format"}) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Some events need a newer release
          description: '{{ $value }} stream(s) were written by a newer release than the replicas that have to read them.'
          runbook: docs/operator/runbooks.md#itpaynewerreleaseneeded

      # A gauge that cannot be measured is absent, and the alerts above would then stay quiet.
      - alert: ItpayLagUnknown
        expr: |
          group by (namespace) (itpay_build_info{namespace=~".*"})
          unless on (namespace) (
            itpay_consumer_lag_seconds{namespace=~".*"}
            and on (namespace) itpay_projection_lag_seconds{namespace=~".*"}
            and on (namespace) itpay_delivery_oldest_waiting_seconds{namespace=~".*"}
            and on (namespace) (itpay_relay_lag_seconds{namespace=~".*"} or itpay_build_info{namespace=~".*", component="all"})
          )
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: A lag cannot be measured
          description: A lag or the age of waiting deliveries is not reported, so the alert that depends on it cannot fire.
          runbook: docs/operator/runbooks.md#itpaylagunknown

  - name: itpay-money
    rules:
      - alert: ItpayChannelFailing
        expr: |
          sum by (namespace, channel) (increase(itpay_channel_calls_total{namespace=~".*", mode="live", outcome="unknown"}[15m]))
            / sum by (namespace, channel) (increase(itpay_channel_calls_total{namespace=~".*", mode="live"}[15m])) > 0.5
          and
          sum by (namespace, channel) (increase(itpay_channel_calls_total{namespace=~".*", mode="live", outcome="unknown"}[15m])) >= 5
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: A payment channel is not answering
          description: '{{ $value | humanizePercentage }} of live calls to {{ $labels.channel }} got no usable answer.'
          runbook: docs/operator/runbooks.md#itpaychannelfailing

      # Ignores the kinds that a merchant's other shops, a double payment or the midnight cut-off cause.
      - alert: ItpayBillDisagrees
        expr: |
          sum by (namespace, channel, kind) (
            increase(itpay_ledger_discrepancies_total{namespace=~".*", mode="live", kind=~"status_differs|amount_differs|missing_in_bill"}[12h])
          ) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: A channel's bill disagrees with the gateway
          description: A live bill of {{ $labels.channel }} has discrepancies of the kind {{ $labels.kind }}.
          runbook: docs/operator/runbooks.md#itpaybilldisagrees

  - name: itpay-integrity
    rules:
      # Critical, because the process follows the new time after half an hour.
      - alert: ItpayClockJumped
        expr: |
          max by (namespace, component) (abs(itpay_clock_jump_seconds{namespace=~".*"})) > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: The system clock has jumped
          description: The system clock of {{ $labels.component }} jumped by {{ $value | humanizeDuration }}. The process keeps its earlier time for now.
          runbook: docs/operator/runbooks.md#itpayclockjumped

      # Critical, because the next scavenge would make a deletion permanent.
      - alert: ItpayStreamRefused
        expr: |
          sum by (namespace, category) (increase(itpay_stream_refusals_total{namespace=~".*"}[15m])) > 0
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: Events are missing from the log, or have been changed
          description: A stream of the category {{ $labels.category }} was deleted, truncated or altered.
          runbook: docs/operator/runbooks.md#itpaystreamrefused

      # Only a warning: the merchant is told and can repair it. If many buyers hit it, ItpayApiFailing pages.
      - alert: ItpayGoodsDamaged
        expr: |
          max by (namespace) (itpay_goods_damaged{namespace=~".*"}) > 0
          or
          sum by (namespace) (increase(itpay_goods_damage_total{namespace=~".*", kind="payload"}[1h])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Stored goods are damaged or missing
          description: '{{ $value | humanize }} file(s) cannot be delivered.'
          runbook: docs/operator/runbooks.md#itpaygoodsdamaged

      # Only the operator can repair it. If buyers have paid and wait, ItpayDeliveriesNotStarting pages.
      - alert: ItpayKeyPoolDamaged
        expr: |
          max by (namespace) (itpay_pools_damaged{namespace=~".*"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: A key pool is damaged in storage
          description: '{{ $value | humanize }} pool(s) sell nothing until their files are restored.'
          runbook: docs/operator/runbooks.md#itpaykeypooldamaged

      - alert: ItpayScrubFailing
        expr: |
          sum by (namespace) (increase(itpay_scrub_errors_total{namespace=~".*"}[3h])) > 2
          or
          max by (namespace) (itpay_scrub_overdue_seconds{namespace=~".*"}) > 7 * 86400
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Stored goods are not being checked
          description: The background check of stored files (the scrub) cannot read some of them, or is over a week behind.
          runbook: docs/operator/runbooks.md#itpayscrubfailing

      # From kube-state-metrics. The chart puts in its CronJob's name and backup.alertAfterHours.
      - alert: ItpayBackupsStopped
        expr: |
          (time() - max by (namespace) (
            kube_cronjob_status_last_successful_time{namespace=~".*", cronjob="itpay-backup"}
            or kube_cronjob_created{namespace=~".*", cronjob="itpay-backup"}
          )) / 3600 > 30
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Scheduled backups have stopped
          description: No backup has succeeded for {{ $value | humanize }} hours.
          runbook: docs/operator/runbooks.md#itpaybackupsstopped
