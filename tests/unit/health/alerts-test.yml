# For `promtool test rules`. Each alert must fire for sda, and not for sdb, which is just short of it.
rule_files:
  - ../../../dist/prometheus/rondo-alerts.yml
tests:
  - interval: 1m
    input_series:
      - { series: 'rondo_fault{device="sda",reason="stalled"}', values: 1x30 }
      - { series: 'rondo_fault{device="sdb",reason="stalled"}', values: 0x30 }
      - { series: 'rondo_fault{device="sda",reason="late"}', values: 1x30 }
      - { series: 'rondo_fault{device="sdb",reason="late"}', values: 1x30 }
      - { series: 'rondo_fault{device="sda",reason="starving"}', values: 1x30 }
      - { series: 'rondo_fault{device="sdb",reason="starving"}', values: 0x24 1 }
      - { series: 'rondo_fault{device="sda",reason="unreserved"}', values: 1x30 }
      - { series: 'rondo_fault{device="sdb",reason="unreserved"}', values: 0x16 1x14 }
      # sdc is late only while it wakes.
      - { series: 'rondo_fault{device="sdc",reason="late"}', values: 0x30 }
      - { series: 'rondo_late_requests_total{device="sdc"}', values: 0+20x30 }
      - { series: 'rondo_requests_total{device="sdc",class="continuous"}', values: 0+100x30 }
      - { series: 'rondo_recognised_requests_total{device="sdc"}', values: 0x30 }
      - { series: 'rondo_recognised_requests_total{device="sda"}', values: 0+8000x30 }
      - { series: 'rondo_recognised_requests_total{device="sdb"}', values: 0x30 }
      - { series: 'rondo_requests_total{device="sda",class="continuous"}', values: 0+9000x30 }
      - { series: 'rondo_requests_total{device="sda",class="bulk"}', values: 0+9000x30 }
      - { series: 'rondo_requests_total{device="sdb",class="continuous"}', values: 0+1000x30 }
      - { series: 'rondo_late_requests_total{device="sda"}', values: 0+20x30 }
      - { series: 'rondo_late_requests_total{device="sdb"}', values: 0+9x30 }
      - { series: 'rondo_reservation_requests_total{device="sda",owner="nvr"}', values: 0+100x30 }
      - { series: 'rondo_reservation_requests_total{device="sdb",owner="nvr"}', values: 0+100x30 }
      - { series: 'rondo_reservation_excess_requests_total{device="sda",owner="nvr"}', values: 0+6x30 }
      - { series: 'rondo_reservation_excess_requests_total{device="sdb",owner="nvr"}', values: 0+4x30 }
      - { series: 'rondo_reserved_seconds{device="sda"}', values: 0.7x30 }
      - { series: 'rondo_reserved_seconds{device="sdb"}', values: 0.6x30 }
      - { series: 'rondo_reservable_seconds{device="sda"}', values: 0.75x30 }
      - { series: 'rondo_reservable_seconds{device="sdb"}', values: 0.75x30 }
      - { series: 'node_textfile_mtime_seconds{file="/a/rondo.prom",device="sda"}', values: 0x30 }
      - { series: 'node_textfile_mtime_seconds{file="/b/rondo.prom",device="sdb"}', values: 0+60x30 }
    promql_expr_test:
      - expr: count by (alertname, device) (ALERTS{alertstate="firing"})
        eval_time: 25m
        exp_samples:
          - { labels: '{alertname="RondoGuaranteeBroken",device="sda"}', value: 1 }
          - { labels: '{alertname="RondoStreamsStarving",device="sda"}', value: 1 }
          - { labels: '{alertname="RondoReservationMissing",device="sda"}', value: 1 }
          - { labels: '{alertname="RondoStreamsLate",device="sda"}', value: 1 }
          - { labels: '{alertname="RondoStreamOverItsRate",device="sda"}', value: 1 }
          - { labels: '{alertname="RondoDiskNearlyBooked",device="sda"}', value: 1 }
          - { labels: '{alertname="RondoMetricsStale",device="sda"}', value: 1 }
