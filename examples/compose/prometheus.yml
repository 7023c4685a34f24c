global:
  scrape_interval: 15s

scrape_configs:
  - job_name: dryplan
    static_configs:
      - targets: ['dryplan-1:8080', 'dryplan-2:8080']
