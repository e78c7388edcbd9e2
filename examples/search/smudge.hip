// Bert Chan's Lenia on a small torus, from one smudge. Most settings let the smudge fade or fill the grid. In a narrow
// band between those it becomes a creature, and a search for drift finds the ones that swim. docs/search.md has the
// command, and the values below are the best that it finds.
//
//   biota run smudge.hip --steps 600 --every 4 --measure centre,drift --video smudge.gif

// The amount at which growth is fastest, and the share of that by which it may be missed before growth turns to decay.
float appetite = 0.11916218;
float tolerance = 0.12674307;
// The smudge's radius and thickness, how much thicker it is at one side, and how much thinner in the middle.
float radius = 6.0858394;
float thickness = 0.95098037;
float lean = 0.88437364;
float hollow = 0.37125193;

dimension(64 cyclic, 64 cyclic);

state { float a; }

kernel ring(11) normalised {
  float r = sqrt(dx * dx + dy * dy) / 11.0;
  return(r < 1.0 ? pow(4.0 * r * (1.0 - r), 4.0) : 0.0);
}

updater {
  float d = (ring:a - appetite) / (3.0 * tolerance * appetite);
  float q = max(0.0, 1.0 - d * d);
  a = min(1.0, max(0.0, a + 0.1 * (2.0 * (q * q) * (q * q) - 1.0)));
}

measure mass = sum(a);

mapper { return(rgb(round(12.0 + 243.0 * a), round(18.0 + 220.0 * a * a), round(40.0 + 420.0 * a * (1.2 - a)))); }

initialiser smudge {
  for y = -16 to 16
    for x = -16 to 16 {
      float fade = max(0.0, 1.0 - (x * x + y * y) / (radius * radius));
      float amount = thickness * sqrt(fade) * (1.0 - hollow * fade) * (1.0 + lean * x / radius) * (0.8 + 0.4 * frnd());
      cell [32 + x, 32 + y] a = min(1.0, max(0.0, amount));
    }
}
