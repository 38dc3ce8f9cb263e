title: A program that appends to a log which its command names
problem: {name: knapsack, sense: maximise, check: [python3, check.py, "{instance}", "{solution}"]}
instances: [few.txt]
algorithms:
  - {label: shuffle, command: [python3, pack.py, "{instance}", "{solution}", "{seed}", "2", pack.log]}
replicates: 3
