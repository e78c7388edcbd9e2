// Several bit planes between walls, wide enough for more than one tile.
dimension(2100, 21);
neighbourhood N = [0,1], E = [2,0], S = [0,-1], W = [-1,0];
state { int phase; }

updater {
  int ahead = 0;
  iterate n over others if n:phase == (phase + 1) % 5 then ahead = ahead + 1;
  if ahead > 0 then phase = (phase + 1) % 5;
}

mapper { return(phase * 0x332211); }

initialiser soup {
  for y = -1 to 21 for x = -2 to 2101 cell [x, y] phase = rnd(5);
}
