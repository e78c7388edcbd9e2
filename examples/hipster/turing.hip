// Turing patterns. An activator makes more of itself and of an inhibitor, and the inhibitor spreads faster. That is
// enough to turn faint noise into a coat. A bias that changes from left to right gives spots, stripes and holes.
//
//   biota run turing.hip --steps 3000 --scale 2 --image coat.png

int width = 480;
int height = 240;
float spread = 12.0;
float dt = 0.08;

dimension(width cyclic, height cyclic);

neighbourhood N = [0, 1], E = [1, 0], S = [0, -1], W = [-1, 0];

state {
  float activator;
  float inhibitor;
  float bias;
}

updater {
  float a = activator;
  float h = inhibitor;
  float flow_a = N:activator + E:activator + S:activator + W:activator - 4.0 * a;
  float flow_h = N:inhibitor + E:inhibitor + S:inhibitor + W:inhibitor - 4.0 * h;
  activator = a + dt * (0.2 * flow_a + 0.25 * (a - a * a * a - h + bias));
  inhibitor = h + dt * (0.2 * spread * flow_h + 0.25 * (2.0 * a - 1.5 * h));
}

mapper {
  float t = min(max(0.5 + 1.6 * activator, 0.0), 1.0);
  return(rgb(round(38.0 + 206.0 * t), round(24.0 + 164.0 * t), round(18.0 + 66.0 * t)));
}

initialiser faint {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] {
        activator = 0.2 * (frnd() - 0.5);
        bias = 0.12 * cos(6.283185307179586 * x / width);
      }
}
