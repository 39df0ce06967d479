groups:
  - name: slopewatch
    rules:
      - alert: SlopewatchNotWatching
        expr: absent(slopewatch_watching) or max by (shard) (slopewatch_watching) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No replica can turn a reading into an alert that arrives. Its /readyz says why.
      - alert: SlopewatchShardGone
        expr: group by (shard) (last_over_time(slopewatch_watching[1d])) unless group by (shard) (slopewatch_watching)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "The shard {{ $labels.shard }} has stopped reporting."
      - alert: SlopeCritical
        expr: max by (namespace, slope) (slopewatch_state{state="Critical"}) == 1
        keep_firing_for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.slope }} is Critical."
      - alert: SlopeWarning
        expr: max by (namespace, slope) (slopewatch_state{state="Warning"}) == 1
        keep_firing_for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.slope }} is in Warning."
      - alert: SlopeNotFullyMonitored
        expr: max by (namespace, slope) (slopewatch_state{state="Unknown"}) == 1 or max by (namespace, slope) (slopewatch_sensors_silent + slopewatch_sensors_suspect) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.slope }} has a silent or suspect sensor, or a failed analysis."
      - alert: SlopewatchAlertsOwed
        expr: slopewatch_alerts_owed > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "Alerts are not reaching {{ $labels.receiver }}."
      - alert: SlopewatchInfluxDBFailing
        expr: slopewatch_influxdb_failing == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Readings are waiting in the spool.
      - alert: SlopewatchSpoolFilling
        expr: slopewatch_spool_bytes / slopewatch_spool_limit_bytes > 0.7
        labels: {severity: critical}
        annotations:
          summary: The spool is nearly full.
      - alert: SlopewatchDiskLow
        expr: slopewatch_disk_low == 1
        labels: {severity: warning}
        annotations:
          summary: The disk of the spool and the outbox is running out of room.
