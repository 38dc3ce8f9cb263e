algorithms:
  - {label: mine, command: [python3, solver.py], files: [harness.py], params: {tries: 20}, timeout: 60}
