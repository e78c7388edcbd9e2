// One bit plane on a torus of awkward size, several generations to a pass.
dimension(203 cyclic, 67 cyclic);
neighbourhood N = [0,1], NE = [1,1], E = [1,0], SE = [1,-1], S = [0,-1], SW = [-1,-1], W = [-1,0], NW = [-1,1];
state { boolean on; }

updater {
  int lit = 0;
  iterate n over others if n:on then lit = lit + 1;
  on = lit == 3 || (lit == 6 && !on) || (lit == 2 && on);
}

mapper { if on then return(0xFFFFFF); else return(0); }

initialiser soup {
  for y = 0 to 66 for x = 0 to 202 cell [x, y] on = rnd(3) == 0;
}
