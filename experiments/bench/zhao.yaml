title: Zhao's six sizes, to the proven LP value
overrides: {instance: zhao}
variants:
  crewlab: {}

cases:
  No.1: {overrides: {instance.size: 1}}
  No.2: {overrides: {instance.size: 2}}
  No.3: {overrides: {instance.size: 3}}
  No.4: {overrides: {instance.size: 4}}
  No.5: {overrides: {instance.size: 5}}
  No.6: {overrides: {instance.size: 6}}

figures:
  size: {label: columns, formula: counts.columns}
  lp: {label: LP value, formula: lp_value, decimals: 2}
  generating: {label: seconds to generate, formula: seconds.build, decimals: 1}
  seconds: {label: seconds for the LP, formula: seconds.root, decimals: 1}
  memory: {label: MB, formula: peak_megabytes, decimals: 0}
