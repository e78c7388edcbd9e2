// Lenia, Bert Chan's continuous Life. Each cell looks at soft rings around it, and grows if they hold about the right
// amount. From random smudges come creatures of two kinds, which swim about.
//
//   biota run lenia.hip --precision single --steps 600 --scale 2 --image lenia.png
//   biota view lenia.hip --precision single

int width = 640;
int height = 400;
int R = 30;
// The amount at which growth is fastest, how far from it growth stops, and the size of a step.
float centre = 0.2;
float spread = 0.021;
float dt = 0.1;

dimension(width cyclic, height cyclic);

state {
  float a;
  // The amount in the rings, for the glow.
  float felt;
}

function bump(float q) : float { return(pow(4.0 * q * (1.0 - q), 4.0)); }

// Three rings, one inside another.
kernel rings(R) normalised {
  float r = 3.0 * sqrt(dx * dx + dy * dy) / R;
  return(r < 1.0 ? 0.5 * bump(r) : r < 2.0 ? bump(r - 1.0) : r < 3.0 ? 0.67 * bump(r - 2.0) : 0.0);
}

updater {
  float d = (rings:a - centre) / (3.0 * spread);
  float q = max(0.0, 1.0 - d * d);
  a = min(1.0, max(0.0, a + dt * (2.0 * (q * q) * (q * q) - 1.0)));
  felt = rings:a;
}

measure mass = sum(a);

function ramp(float low, float high) : float { return(min(1.0, max(0.0, (a - low) / (high - low)))); }

// A blue glow, and on it rose and pale gold.
mapper {
  float glow = min(1.0, max(0.0, felt / (1.3 * centre)));
  float dim = ramp(0.0, 0.45);
  float bright = ramp(0.45, 1.0);
  return(rgb(round(8 + 22 * glow + 205 * dim + 20 * bright), round(8 + 75 * glow * glow + 25 * dim + 135 * bright),
             round(26 + 150 * glow - 50 * dim + 50 * bright)));
}

initialiser smudges {
  for row = 0 to max(0, height / (3 * R) - 1)
    for column = 0 to max(0, width / (3 * R) - 1) {
      int x = (3 * column + 1) * R + rnd(R);
      int y = (3 * row + 1) * R + rnd(R);
      for dy = -R to R
        for dx = -R to R
          if 5 * (dx * dx + dy * dy) < 2 * R * R then cell [x + dx, y + dy] a = frnd();
    }
}
