// Sums over kernels, by each method.
dimension(21 cyclic, 11);
neighbourhood N = [0, 1];
state { float a = 0.25; boolean b; }

kernel near(1) normalised { return(3 + dx - dy); }
kernel box(8) { return(1); }
kernel hill(5) normalised { return(exp(-0.1 * (dx * dx + dy * dy + dx))); }

updater {
  a = 0.5 * near:a + 0.4 * hill:a + (b ? 0.1 : 0.0);
  b = (box:b % 3 == 0) != N:b;
}

mapper { return(round(255.0 * a)); }

initialiser specks {
  for y = 0 to 10
    for x = 0 to 20
      cell [x, y] { a = frnd(); b = chance(0.3); }
}
