version: 1
title: Three non-convex sets
description: >
  Example 5 of the paper: three "bratwurst" sets of Koch and Liesen. Their parameters and
  positions are our reconstruction, chosen so that GMRES takes as many steps as the paper reports.
reconstructed: true
where:
  u: exp(-i*t)
  sigma: 1 + epsilon
  P: tan(phi/4) + 1/cos(phi/4)
  N: (P/sigma + sigma/P)/2
  M: (sigma^2 - 1)/(2*sigma*tan(phi/4))
  psi: (u - lam*N)*(u - lam*M)/((N - M)*u + lam*(M*N - 1))
curves:
  - type: curve
    z: c + psi
    interior: c - 1.1*lam
    where: {c: -2.2, lam: -1, phi: pi/2, epsilon: 0.1}
  - type: curve
    z: c + psi
    interior: c - 1.1*lam
    where: {c: 2.2, lam: i, phi: 2*pi/3, epsilon: 0.15}
  - type: curve
    z: c + psi
    interior: c - 1.1*lam
    where: {c: 3.3i, lam: 1, phi: pi, epsilon: 0.2}
