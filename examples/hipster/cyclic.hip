// David Griffeath's cyclic automaton. The colours form a ring, and a cell moves on to the next colour when enough
// of its neighbours have it. Noise organises itself into spirals.
//
//   biota run cyclic.hip --steps 600 --image spirals.png

int width = 640;
int height = 400;
int colours = 8;
int threshold = 3;

dimension(width cyclic, height cyclic);

// A 5 x 5 square without its corners.
neighbourhood
                 a1 = [-1, 2],  a2 = [0, 2],  a3 = [1, 2],
  b0 = [-2, 1],  b1 = [-1, 1],  b2 = [0, 1],  b3 = [1, 1],  b4 = [2, 1],
  c0 = [-2, 0],  c1 = [-1, 0],                c3 = [1, 0],  c4 = [2, 0],
  d0 = [-2, -1], d1 = [-1, -1], d2 = [0, -1], d3 = [1, -1], d4 = [2, -1],
                 e1 = [-1, -2], e2 = [0, -2], e3 = [1, -2];

state { int colour; }

updater {
  int next = (colour + 1) % colours;
  int ahead = 0;
  iterate n over others
    if n:colour == next then ahead = ahead + 1;
  if ahead >= threshold then colour = next;
}

function wave(float turn, float middle, float swing) : int {
  return(round(middle + swing * cos(6.283185307179586 * turn)));
}

mapper {
  float turn = 1.0 * colour / colours;
  return(rgb(wave(turn, 140, 115), wave(turn - 0.12, 115, 95), wave(turn - 0.3, 135, 65)));
}

initialiser noisy {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] colour = rnd(colours);
}
