task_messages:
  - {role: system, content: Be brief.}
  - {role: user, content: "Why is the sky blue?"}
criteria:
  - {id: why, requirement: Explains scattering.}
