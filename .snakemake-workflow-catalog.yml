usage:
  mandatory-flags:
    desc: >-
      The rules call the seqdfo package. In a clone it is found beside the workflow; if you deploy
      the workflow as a module, first install the package from a clone with `pip install .`
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
