# A square with one diagonal, and positions.
graph [
  directed 0
  node [ id 0 label "Oak" x 0 y 0 ]
  node [ id 1 label "Elm" x 1 y 0 ]
  node [ id 2 label "Fir" x 1 y 1 ]
  node [ id 3 label "Yew" x 0 y 1 ]
  edge [ source 0 target 1 colour "red" weight 3 ]
  edge [ source 1 target 2 colour "red" weight 4 ]
  edge [ source 2 target 3 colour "blue" weight 3 ]
  edge [ source 3 target 0 colour "blue" weight 4 ]
  edge [ source 0 target 2 colour "red" weight 5 ]
]
