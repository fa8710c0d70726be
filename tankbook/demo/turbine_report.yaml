report:
  number: DEMO-002
  authors: Tankbook demo
  brief: |
    The client asked which of two pitch settings gives the rotor more power, and at what cost in
    thrust. All data in this report are synthetic.
  introduction: |
    The rotor is a 1:20 model of a 16 m turbine with fixed blades, whose pitch must be chosen before
    the moulds are made.
  information: |
    The blade geometry was given, with a prediction that power peaks near a tip-speed ratio of 5.
  approach: |
    Five tip-speed ratios were agreed at each pitch, each run three times. Pitch is slow to change,
    so each setting was one block, with its runs in random order.
  outcomes: |
    Curves of power and thrust for both settings, within 5 % at 95 % confidence.
  theory: |
    Power is the mean of torque times angular speed, taken sample by sample, since both fluctuate
    as the blades pass the support.
  inflow: |
    The carriage towed the rotor through still fresh water at 1.2 m/s, so the inflow had neither
    shear nor turbulence.
  procedure: |
    A motor held the rotor's speed. Each record begins with 4 s at rest, which is its tare, and the
    window is 14 s at steady speed.
  corrections: |
    The rotor blocks 7.5 % of the tank's section. Power and tip-speed ratio are carried to open
    water by the actuator disc in a closed channel, from the measured thrust.
  discussion: |
    At a tip-speed ratio of 5 the power coefficient is [@C_P: tip_speed_ratio=5, pitch=0] at 0° and
    [@C_P: tip_speed_ratio=5, pitch=5] at 5°. The thrust coefficient falls from
    [@C_T: tip_speed_ratio=5, pitch=0] to [@C_T: tip_speed_ratio=5, pitch=5]. The tank's walls
    flatter the rotor: in open water its best is [@C_P_open: tip_speed_ratio=5, pitch=0].
  conclusions: |
    A pitch of 0° gives the higher peak of power, by far more than the uncertainty, and also the
    higher thrust.
  findings: |
    One planned run has not been made, so one condition has only two repeats. The sensors'
    uncertainties come from data sheets, and no calibration is on record.
  guidance: |
    Use the open-water values for yield. The model's Reynolds number is far below the turbine's, so
    its blades have more drag.
  recommendations: |
    Make the remaining run, calibrate the torque transducer, and test a pitch between the two.
  analyses:
    - {analysis: spectrum, run: run001, channel: torque}
