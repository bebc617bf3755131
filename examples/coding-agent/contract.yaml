# Use this contract with `venire compare contract.yaml guard.diff catch-all.diff`.
task_prompt: mean([]) raises ZeroDivisionError. It should return None.
criteria:
  - {id: cause, weight: 2, requirement: "Checks for empty values, and hides no other error.", sees: [DIFF]}
  - {id: tested, evidence: {kind: TESTS_ADDED}}
