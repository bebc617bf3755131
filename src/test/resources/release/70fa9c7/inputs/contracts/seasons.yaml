task_prompt: Why does the Earth have seasons?
pass_threshold: 0.7
criteria:
  - {id: tilt, weight: 70, requirement: Names the tilted axis.}
  - {id: light, weight: 30, requirement: Mentions steeper sunlight.}
