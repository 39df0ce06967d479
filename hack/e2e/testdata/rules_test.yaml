rule_files: [../../../charts/slopewatch/files/rules.yaml]
tests:
  - name: a slope turns Critical, and then its watcher dies
    interval: 1m
    input_series:
      - {series: 'slopewatch_watching{shard="north"}', values: 1x5 stale}
      - {series: 'slopewatch_watching{shard="rest"}', values: 1x20}
      - {series: 'slopewatch_state{namespace="default", slope="cut", state="Critical"}', values: 0 0 1x3 stale}
    alert_rule_test:
      - {eval_time: 1m, alertname: SlopeCritical}
      - {eval_time: 5m, alertname: SlopewatchShardGone}
      - eval_time: 8m
        alertname: SlopeCritical
        exp_alerts:
          - {exp_labels: {severity: critical, namespace: default, slope: cut}, exp_annotations: {summary: cut is Critical.}}
      - eval_time: 9m
        alertname: SlopewatchShardGone
        exp_alerts:
          - {exp_labels: {severity: critical, shard: north}, exp_annotations: {summary: The shard north has stopped reporting.}}
  - name: nothing reports at all
    alert_rule_test:
      - eval_time: 3m
        alertname: SlopewatchNotWatching
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No replica can turn a reading into an alert that arrives. Its /readyz says why."}
  - name: the disk runs low
    interval: 1m
    input_series:
      - {series: slopewatch_disk_low, values: 0 0 1}
    alert_rule_test:
      - {eval_time: 1m, alertname: SlopewatchDiskLow}
      - eval_time: 2m
        alertname: SlopewatchDiskLow
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: The disk of the spool and the outbox is running out of room.}
