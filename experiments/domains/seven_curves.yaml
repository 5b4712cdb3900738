version: 1
title: Seven smooth curves
description: >
  Example 2 of the paper. The shapes are the paper's. Their positions are our reconstruction,
  chosen so that GMRES takes as many steps as the paper reports.
reconstructed: true
curves:
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: -12
      r: 1.25 + 0.5*sin(4*t) + 0.3*cos(t)
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: -8
      r: 1.25 + 0.4*sin(2*t) + 0.2*cos(3*t)
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: -4
      r: 0.75 + 0.25*exp(cos(t))*cos(3*t)^2 + 0.5*exp(sin(t))*sin(2*t)^2
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: 0
      r: exp(cos(t))*cos(2*t)^2 + exp(sin(t))*sin(2*t)^2
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: 4
      r: 0.75 + 0.25*exp(cos(t))*cos(2*t)^2 + 0.5*exp(sin(t))*sin(3*t)^2
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: 8
      r: 1.25 + 0.4*sin(4*t) + 0.2*cos(3*t)
  - type: curve
    z: c + r*exp(-i*t)
    interior: c
    where:
      c: 12
      r: 1.25 + 0.5*sin(3*t) + 0.3*cos(t)
