// Random draws, coordinates, swaps and measures on bit planes.
dimension(150 cyclic, 21);
neighbourhood N = [0,1], E = [2,0], S = [0,-1];
state { int kind; }

updater {
  if (xpos() + ypos() + generation()) % 3 == 0 && chance(0.1 * kind) then kind = floor(noise() * 3.0);
  if kind > 0 then swap(chance(0.5) ? E : kind == 1 ? N : S);
}

measure pairs = count(kind == E:kind);
measure top = max(kind * ypos());
measure lean = mean(0.1 * kind * xpos());

mapper { return(kind * 0x332211); }

initialiser soup {
  for y = 0 to 20 for x = 0 to 149 cell [x, y] kind = rnd(3);
}
