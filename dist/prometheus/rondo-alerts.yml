# Example alerts on the metrics of `rondoctl daemon`. List this file under rule_files in prometheus.yml.
groups:
  - name: rondo
    rules:
      - alert: RondoGuaranteeBroken
        expr: rondo_fault{reason!~"late|starving|unreserved"} == 1
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: "Streams on {{ $labels.device }} have no guarantee: {{ $labels.reason }}"
          description: "`rondoctl status {{ $labels.device }}` gives the cause and the remedy."

      - alert: RondoStreamsStarving
        expr: rondo_fault{reason="starving"} == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: "Streams on {{ $labels.device }} get less than their rate, so viewers may freeze"
          description: "`rondoctl watch {{ $labels.device }}` shows who has the disk."

      - alert: RondoReservationMissing
        expr: rondo_fault{reason="unreserved"} == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "A reservation on {{ $labels.device }} is not in force"
          description: "`rondoctl status {{ $labels.device }}` says which, and why."

      # It goes by the fault too, which leaves out the requests that waited for a disk to wake.
      - alert: RondoStreamsLate
        expr: |
          rate(rondo_late_requests_total[5m])
            / ignoring (class) (rate(rondo_requests_total{class="continuous"}[5m])
              - ignoring (class) rate(rondo_recognised_requests_total[5m])) > 0.01
            and ignoring (reason) max_over_time(rondo_fault{reason="late"}[5m]) == 1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value | humanizePercentage }} of stream requests on {{ $labels.device }} are late"
          description: "`rondoctl watch {{ $labels.device }}` shows the cause of each miss."

      - alert: RondoStreamOverItsRate
        expr: |
          rate(rondo_reservation_excess_requests_total[10m]) / rate(rondo_reservation_requests_total[10m]) > 0.05
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.owner }} takes more of {{ $labels.device }} than it reserved"
          description: "The excess has no deadline. Reserve a higher rate."

      - alert: RondoDiskNearlyBooked
        expr: rondo_reserved_seconds / rondo_reservable_seconds > 0.9
        for: 15m
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.device }} has room for few more streams"

      - alert: RondoMetricsStale
        expr: time() - node_textfile_mtime_seconds{file=~"(.*/)?rondo[.]prom"} > 300
        labels:
          severity: warning
        annotations:
          summary: "Rondo's metrics are over five minutes old: see `systemctl status rondo`"
