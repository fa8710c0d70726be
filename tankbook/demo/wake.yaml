id: synthetic-wake
title: Wake plane in calm water and head waves (synthetic)
summary: >-
  Stereo PIV of the propeller plane of a towed model, with runs in uniform flow for the systematic
  uncertainty. Every vector is simulated.
creators:
  - {name: Tankbook demo}
license: CC0-1.0
keywords: [synthetic, PIV, wake, head waves]
objective: comparison
client: Synthetic client
visibility: public
facility: {name: Synthetic towing tank, type: towing tank, timezone: UTC}
model: {name: Synthetic hull, scale: "1:46.6"}
coordinate_system: x downstream from the bow, y to starboard, z up from the calm surface.
run_defaults:
  process: Stereo PIV
  operator: Synthetic operator
  software: Tankbook demo
  computer: None, since the data are simulated
factors: [flow]
report:
  number: DEMO-3
  authors: [Tankbook demo]
  brief: Measure the nominal wake, and how regular head waves change it. All data are synthetic.
  approach: >-
    The plane was measured three times in calm water and three times in waves of 4.5 m length, with
    a wave probe 2 m upstream. Two runs with no model give the systematic uncertainty.
  discussion: >-
    The wake has a deficit under the stern and a pair of bilge vortices. Outside it, the first
    harmonic is the wave's orbital motion; within it, the deficit swells and shrinks with the wave.
  conclusions: The mean wake is well defined, but the stresses need more frames.
  guidance: Compare a simulation with the mean of the calm runs, using the maps of uncertainty.
  recommendations: Take more runs before the stresses or the second harmonics are used.
  analyses:
    - analysis: field
      title: The wake in calm water
      runs: [calm-1, calm-2, calm-3]
      range_filter: 3.5
      nondimensional: true
    - analysis: field-uncertainty
      title: Uncertainty of the wake
      runs: [uniform-1, uniform-2, calm-1, calm-2, calm-3]
      median_filter: time
      range_filter: 3.5
    - analysis: phase-average
      title: The wake in head waves
      runs: [waves-1, waves-2, waves-3]
      probe_distance: 2.0
      gain_limit_percent: 1.2
