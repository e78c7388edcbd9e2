// The forest fire of Drossel and Schwabl. Trees grow at random, lightning strikes rarely, and fire takes every tree
// that it can reach. The forest settles by itself at the density where fires come in all sizes.
//
//   biota run forest_fire.hip --steps 1500 --image forest.png --stats forest.csv

int width = 640;
int height = 400;
float growth = 0.004;
float lightning = 0.000002;

// A burning tree's heat. It falls by one a step, and only at its highest does it spread.
int blaze = 24;

dimension(width cyclic, height cyclic);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1];

state {
  boolean tree;
  int heat;
}

updater {
  // A corner is further off than a side, and less likely to pass the fire on.
  float risk = lightning;
  iterate n over [N, E, S, W] if n:heat == blaze then risk = risk + 0.9;
  iterate n over [NE, SE, SW, NW] if n:heat == blaze then risk = risk + 0.35;

  float luck = noise();
  if heat > 0 then heat = heat - 1;
  else if !tree then tree = luck < growth;
  else if luck < risk then {
    tree = false;
    heat = blaze;
  }
}

mapper {
  if tree then return(0x2E8B4A);
  int glow = 100 * heat / blaze;
  return(rgb(18 + 4 * glow, 22 + glow * glow / 45, 18 + 6 * max(glow - 80, 0)));
}

initialiser woodland {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] tree = frnd() < 0.45;
}
