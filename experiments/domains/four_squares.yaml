version: 1
title: Four squares
description: >
  Example 4 of the paper. The size and the positions are our reconstruction, chosen so that
  GMRES takes as many steps as the paper reports.
reconstructed: true
curves:
  - type: polygon
    vertices: [[1.7, 1.7], [1.7, 0.3], [0.3, 0.3], [0.3, 1.7]]
    interior: [1, 1]
  - type: polygon
    vertices: [[-0.3, 1.7], [-0.3, 0.3], [-1.7, 0.3], [-1.7, 1.7]]
    interior: [-1, 1]
  - type: polygon
    vertices: [[-0.3, -0.3], [-0.3, -1.7], [-1.7, -1.7], [-1.7, -0.3]]
    interior: [-1, -1]
  - type: polygon
    vertices: [[1.7, -0.3], [1.7, -1.7], [0.3, -1.7], [0.3, -0.3]]
    interior: [1, -1]
