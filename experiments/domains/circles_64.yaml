version: 1
title: 64 circles
description: >
  Example 3 of the paper. The radius and the centres, three levels of a Cantor dust, are our
  reconstruction, chosen so that GMRES takes as many steps as the paper reports.
reconstructed: true
# Each centre is the sum of (2/3) 3^(-k) (±1 ± i) over k = 0, 1, 2.
curves:
  - {type: circle, center: [26/27, 26/27], radius: 0.05, interior: [26/27, 26/27]}
  - {type: circle, center: [26/27, 22/27], radius: 0.05, interior: [26/27, 22/27]}
  - {type: circle, center: [22/27, 22/27], radius: 0.05, interior: [22/27, 22/27]}
  - {type: circle, center: [22/27, 26/27], radius: 0.05, interior: [22/27, 26/27]}
  - {type: circle, center: [26/27, 14/27], radius: 0.05, interior: [26/27, 14/27]}
  - {type: circle, center: [26/27, 10/27], radius: 0.05, interior: [26/27, 10/27]}
  - {type: circle, center: [22/27, 10/27], radius: 0.05, interior: [22/27, 10/27]}
  - {type: circle, center: [22/27, 14/27], radius: 0.05, interior: [22/27, 14/27]}
  - {type: circle, center: [14/27, 14/27], radius: 0.05, interior: [14/27, 14/27]}
  - {type: circle, center: [14/27, 10/27], radius: 0.05, interior: [14/27, 10/27]}
  - {type: circle, center: [10/27, 10/27], radius: 0.05, interior: [10/27, 10/27]}
  - {type: circle, center: [10/27, 14/27], radius: 0.05, interior: [10/27, 14/27]}
  - {type: circle, center: [14/27, 26/27], radius: 0.05, interior: [14/27, 26/27]}
  - {type: circle, center: [14/27, 22/27], radius: 0.05, interior: [14/27, 22/27]}
  - {type: circle, center: [10/27, 22/27], radius: 0.05, interior: [10/27, 22/27]}
  - {type: circle, center: [10/27, 26/27], radius: 0.05, interior: [10/27, 26/27]}
  - {type: circle, center: [26/27, -10/27], radius: 0.05, interior: [26/27, -10/27]}
  - {type: circle, center: [26/27, -14/27], radius: 0.05, interior: [26/27, -14/27]}
  - {type: circle, center: [22/27, -14/27], radius: 0.05, interior: [22/27, -14/27]}
  - {type: circle, center: [22/27, -10/27], radius: 0.05, interior: [22/27, -10/27]}
  - {type: circle, center: [26/27, -22/27], radius: 0.05, interior: [26/27, -22/27]}
  - {type: circle, center: [26/27, -26/27], radius: 0.05, interior: [26/27, -26/27]}
  - {type: circle, center: [22/27, -26/27], radius: 0.05, interior: [22/27, -26/27]}
  - {type: circle, center: [22/27, -22/27], radius: 0.05, interior: [22/27, -22/27]}
  - {type: circle, center: [14/27, -22/27], radius: 0.05, interior: [14/27, -22/27]}
  - {type: circle, center: [14/27, -26/27], radius: 0.05, interior: [14/27, -26/27]}
  - {type: circle, center: [10/27, -26/27], radius: 0.05, interior: [10/27, -26/27]}
  - {type: circle, center: [10/27, -22/27], radius: 0.05, interior: [10/27, -22/27]}
  - {type: circle, center: [14/27, -10/27], radius: 0.05, interior: [14/27, -10/27]}
  - {type: circle, center: [14/27, -14/27], radius: 0.05, interior: [14/27, -14/27]}
  - {type: circle, center: [10/27, -14/27], radius: 0.05, interior: [10/27, -14/27]}
  - {type: circle, center: [10/27, -10/27], radius: 0.05, interior: [10/27, -10/27]}
  - {type: circle, center: [-10/27, -10/27], radius: 0.05, interior: [-10/27, -10/27]}
  - {type: circle, center: [-10/27, -14/27], radius: 0.05, interior: [-10/27, -14/27]}
  - {type: circle, center: [-14/27, -14/27], radius: 0.05, interior: [-14/27, -14/27]}
  - {type: circle, center: [-14/27, -10/27], radius: 0.05, interior: [-14/27, -10/27]}
  - {type: circle, center: [-10/27, -22/27], radius: 0.05, interior: [-10/27, -22/27]}
  - {type: circle, center: [-10/27, -26/27], radius: 0.05, interior: [-10/27, -26/27]}
  - {type: circle, center: [-14/27, -26/27], radius: 0.05, interior: [-14/27, -26/27]}
  - {type: circle, center: [-14/27, -22/27], radius: 0.05, interior: [-14/27, -22/27]}
  - {type: circle, center: [-22/27, -22/27], radius: 0.05, interior: [-22/27, -22/27]}
  - {type: circle, center: [-22/27, -26/27], radius: 0.05, interior: [-22/27, -26/27]}
  - {type: circle, center: [-26/27, -26/27], radius: 0.05, interior: [-26/27, -26/27]}
  - {type: circle, center: [-26/27, -22/27], radius: 0.05, interior: [-26/27, -22/27]}
  - {type: circle, center: [-22/27, -10/27], radius: 0.05, interior: [-22/27, -10/27]}
  - {type: circle, center: [-22/27, -14/27], radius: 0.05, interior: [-22/27, -14/27]}
  - {type: circle, center: [-26/27, -14/27], radius: 0.05, interior: [-26/27, -14/27]}
  - {type: circle, center: [-26/27, -10/27], radius: 0.05, interior: [-26/27, -10/27]}
  - {type: circle, center: [-10/27, 26/27], radius: 0.05, interior: [-10/27, 26/27]}
  - {type: circle, center: [-10/27, 22/27], radius: 0.05, interior: [-10/27, 22/27]}
  - {type: circle, center: [-14/27, 22/27], radius: 0.05, interior: [-14/27, 22/27]}
  - {type: circle, center: [-14/27, 26/27], radius: 0.05, interior: [-14/27, 26/27]}
  - {type: circle, center: [-10/27, 14/27], radius: 0.05, interior: [-10/27, 14/27]}
  - {type: circle, center: [-10/27, 10/27], radius: 0.05, interior: [-10/27, 10/27]}
  - {type: circle, center: [-14/27, 10/27], radius: 0.05, interior: [-14/27, 10/27]}
  - {type: circle, center: [-14/27, 14/27], radius: 0.05, interior: [-14/27, 14/27]}
  - {type: circle, center: [-22/27, 14/27], radius: 0.05, interior: [-22/27, 14/27]}
  - {type: circle, center: [-22/27, 10/27], radius: 0.05, interior: [-22/27, 10/27]}
  - {type: circle, center: [-26/27, 10/27], radius: 0.05, interior: [-26/27, 10/27]}
  - {type: circle, center: [-26/27, 14/27], radius: 0.05, interior: [-26/27, 14/27]}
  - {type: circle, center: [-22/27, 26/27], radius: 0.05, interior: [-22/27, 26/27]}
  - {type: circle, center: [-22/27, 22/27], radius: 0.05, interior: [-22/27, 22/27]}
  - {type: circle, center: [-26/27, 22/27], radius: 0.05, interior: [-26/27, 22/27]}
  - {type: circle, center: [-26/27, 26/27], radius: 0.05, interior: [-26/27, 26/27]}
