version: 1
formatters:
  timed:
    format: "%(asctime)s %(levelname)s %(message)s"
handlers:
  console:
    class: crewlab.lab.running.progress.Terminal
  file:
    class: logging.FileHandler
    formatter: timed
    encoding: utf-8
    errors: backslashreplace
    filename: ${hydra.runtime.output_dir}/${hydra.job.name}.log
root:
  level: WARNING
  handlers: [console, file]
loggers:
  crewlab:
    level: INFO
disable_existing_loggers: false
