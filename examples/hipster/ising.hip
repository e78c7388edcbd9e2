// The Ising model of a magnet. Each spin tends to line up with its four neighbours, and heat shakes it loose. Below a
// temperature of 2.269 one direction wins. Just there, domains come in every size.
//
//   biota run ising.hip --steps 4000 --scale 2 --image domains.png
//   biota sweep ising.hip --init cold --set temperature=1.5:3.5:0.1 --steps 4000 --plot transition.svg

int width = 640;
int height = 400;
float temperature = 2.269;

dimension(width cyclic, height cyclic);

neighbourhood N = [0, 1], E = [1, 0], S = [0, -1], W = [-1, 0];

state { boolean up = true; }

// Metropolis's rule. Two neighbours must not flip at once, so the colours of a checkerboard take turns, and the sizes
// should be even.
updater {
  int alike = 0;
  iterate n over others
    if n:up == up then alike = alike + 1;
  int cost = 4 * alike - 8;
  boolean my_turn = (xpos() + ypos() + generation()) % 2 == 0;
  if my_turn && chance(exp(-cost / temperature)) then up = !up;
}

measure magnetisation = mean(up ? 1 : -1);
measure energy = mean((up == E:up ? -1 : 1) + (up == N:up ? -1 : 1));

mapper { return(up ? 0xF4C95D : 0x1D3557); }

initialiser hot {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] up = chance(0.5);
}

initialiser cold {}
