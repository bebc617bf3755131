# Together with conversation.yaml, which has the one field that excludes task_prompt, this sets every contract field.
task_prompt: mean([]) raises ZeroDivisionError. Mend it, and say what mean([2, 4]) is.
pass_threshold: 0.6
cannot_assess: PARTIAL
partial_credit: 0.25
references:
  - {name: notes.txt, text: "The mean of nothing is undefined: ∅."}
  - {name: dot.gif, data: R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==}
forbid_blind_votes: true
reference_answer: "3"
guidelines: Judge the change, not the prose.
show_thinking: true
unclamped: true
length_penalty: {free_budget: 5, max_cap: 50, penalty_at_cap: 0.2, exponent: 1.5, scope: OUTPUT_ONLY}
few_shot:
  count: 2
  examples:
    - task_prompt: Mend median([]).
      labels: [{criterion_id: guard, label: MET, reason: It checks first.}]
      submission:
        thinking: The list may be empty.
        output: I added a guard.
        evidence:
          agent: careful
          diff: |
            --- a/stats.py
            +++ b/stats.py
            @@ -1 +1,2 @@
             def median(values):
            +    if not values: return None
          transcript: [{tool: bash, input: pytest, output: 1 failed, exit_code: 1, kind: TEST}]
          verify: {command: pytest, exit_code: 0, output: 2 passed}
          lint: {command: ruff check, exit_code: 1, output: E701, violations: 1}
          resources: {tokens: 900, token_limit: 1000, seconds: 61.5, time_limit_seconds: 60, timed_out: true}
    - labels: [{criterion_id: guard, label: UNMET}]
      submission: {text: I caught every exception.}
    - labels: [{criterion_id: clarity, label: Plain}]
      submission: {messages: [{role: assistant, content: It returns None now., thinking: Keep it short.}]}
seed: 7
keep_option_order: true
evidence_limit: 4000
gaming: {override: [WEAKENED_TESTS, NOOP_EDIT], semantic: true}
attribute_errors: true
criteria:
  - id: guard
    name: Guards the empty list
    weight: 3
    requirement: Checks for empty values.
    aggregation: UNANIMOUS
    tags: [correctness, code]
    policy: one
    sees: [DIFF, OUTPUT]
    gate: {evidence: {kind: FILES_CHANGED}}
    blend: {heuristic: {evidence: {kind: VERIFY_PASSED}}, weight: 0.25, jury_overrules: true}
    grounded: true
  - id: clarity
    requirement: How clear is the explanation?
    scale: ORDINAL
    options: [{label: Muddled, value: 0}, {label: Plain, value: 1}, {label: There is none, not_applicable: true}]
  - {id: exact, exact_match: {reference: "3", mode: WORD, case_sensitive: true}}
  - {id: contains, weight: -0.5, contains: {text: TODO, case_sensitive: true}}
  - {id: regex, regex: {pattern: "(?s).*None.*", full_match: true}}
  - {id: number, number: {reference: 3, tolerance: 0.01, relative_tolerance: 0.001}}
  - {id: json, valid_json: {allow_fence: true}}
  - {id: length, length: {min: 10, max: 400, unit: CHARACTERS}}
  - {id: small, evidence: {kind: DIFF_SIZE, max_lines: 20, max_files: 2}}
