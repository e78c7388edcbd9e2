// Floats and ints, several generations to a pass.
dimension(131 cyclic, 70);
neighbourhood N = [0,1], E = [1,0], S = [0,-1], W = [-1,0];
state { float level = 0.25; int total; }

updater {
  level = 0.3 * (N:level + S:level) + 0.2 * (E:level + W:level);
  total = total * 31 + E:total;
}

mapper { return(rgb(floor(level * 255.0), band(total, 255), 0)); }

initialiser soup {
  for y = 0 to 69 for x = 0 to 130 cell [x, y] { level = frnd(); total = rnd(100000); }
}
