# It needs the programs highs, cbc and glpsol. Run generate.py first.
title: Three exact solvers on knapsack problems
problem: {name: knapsack, sense: maximise, objective: profit}
instances: ["instances/*.lp"]
time_limit: 1
replicates: 1
algorithms:
  - label: HiGHS
    command: [highs, --model_file, "{instance}", --time_limit, "{time_limit}"]
    exit_codes: [0, 1]            # HiGHS ends with 1 at its time limit
    threads: 2
    parse: {objective: 'Primal bound\s+(\S+)', optimal: 'Status\s+Optimal'}
  - label: CBC
    command: [cbc, "{instance}", timeMode, elapsed, seconds, "{time_limit}", threads, "{threads}", solve]
    threads: 2
    parse: {objective: 'Objective value:\s+(\S+)', optimal: 'Optimal solution found'}
  - label: GLPK
    command: [glpsol, --lp, "{instance}", --tmlim, "{time_limit}"]
    parse: {objective: '(?:mip =|>>>>>)\s+(\d\S*)', optimal: 'INTEGER OPTIMAL SOLUTION FOUND'}
