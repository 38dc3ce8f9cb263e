title: Relocating customers, as an external program
problem: vrpsd
instances: [instance1]
algorithms:
  # Scoring a tour of 19 customers costs 20 stages, so the budget pays for 2000 scores.
  - {label: relocate, command: [python3, relocate.py], budget: 40000, timeout: 60}
replicates: 5
figures:
  progress: {kind: anytime, title: The best tour so far}
