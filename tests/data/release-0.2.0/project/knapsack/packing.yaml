title: A plain program with a checker, beside imported runs
problem:
  name: knapsack
  sense: maximise
  objective: profit
  check: [python3, check.py, "{instance}", "{solution}"]
instances: [few.txt, many.txt]
known: known.csv
import: [{file: earlier.csv, note: These runs are made up.}]
algorithms:
  - label: shuffle
    command: [python3, pack.py, "{instance}", "{solution}", "{seed}", "{tries}"]
    parse: {objective: 'profit (\d+)', work: 'try (\d+)'}
    timeout: 60
sweep: {tries: [1, 20]}
replicates: 4
tables:
  profits:
    steps:
      - {group: [instance, algorithm, tries], compute: {best: max(objective), gap: mean(gap)}}
claims:
  - id: half
    claim: Every run gets half of the best known profit.
    steps: [{where: algorithm == 'shuffle'}, {group: [instance], compute: {worst: value(max(gap))}}]
    checks: [{measured: worst, below: 50, at: [instance]}]
