version: 1
title: Two circles of radius 0.5
description: Example 1 of the paper. The map is known in closed form.
curves:
  - {type: circle, center: 1, radius: 0.5, interior: 1}
  - {type: circle, center: -1, radius: 0.5, interior: -1}
