attachments:
  - {file: arrangement.png, caption: The model under the carriage.}
report:
  number: DEMO-001
  authors: Tankbook demo
  brief: |
    The client asked for the calm-water resistance of the bare hull over its service speeds, each
    coefficient with its uncertainty, to check a powering estimate. All data in this report are
    synthetic.
  introduction: |
    The ship is 100 m long, and its design speed of 17 knots is 1.75 m/s on the model. The powering
    estimate rests on the residuary resistance at that speed.
  information: |
    The lines, the design draft and the wetted surface were given. There were no earlier tests.
  approach: |
    Five speeds were agreed, each run three times in random order, with three more runs at the
    design speed. The load cell, the tachometer and the thermistor were calibrated the day before.
  outcomes: |
    Total and residuary resistance coefficients at each speed, within 5 % at 95 % confidence.
  theory: |
    By Froude's hypothesis, resistance is the friction of a flat plate of the same wetted surface,
    here from the ITTC-1957 line, plus a residue that depends on the Froude number alone.
  inflow: |
    The carriage towed the model through still fresh water. Runs were 20 minutes apart, to let the
    water settle.
  procedure: |
    Each record begins with 4 s at rest, which is its tare. The window is the 24 s at steady speed.
    The model was free to sink and trim.
  corrections: |
    Density and viscosity follow each run's water temperature. No form factor or blockage
    correction was applied.
  discussion: |
    At the design speed the total resistance coefficient is [@C_T: speed=1.75], of which
    [@C_R: speed=1.75] is residuary. The residue rises steeply with speed, as the hull begins to
    make waves. At every speed the wetted surface is the largest source of uncertainty.
  conclusions: |
    Every coefficient is known to well within 5 %, which is close enough to check the powering
    estimate at all five speeds.
  findings: |
    One run was spoiled by the towing clamp. It is archived with that reason, and was run again.
  guidance: |
    Carry the residuary coefficient to the ship at equal Froude number, and add the ship's own
    friction. Do not extrapolate beyond the speeds that were tested.
  recommendations: |
    A form factor would need runs below 1 m/s, and a smaller load cell for them.
  analyses:
    - {analysis: stationarity, run: run019, channel: resistance}
