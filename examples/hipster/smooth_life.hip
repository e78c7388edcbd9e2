// SmoothLife, Stephan Rafler's Life for a continuous plane. A cell is a disc, and its neighbours are the ring around
// that. It is born and survives while the ring's filling lies between two bounds. Gliders break out of the froth,
// and sail in any direction.
//
//   biota run smooth_life.hip --precision single --steps 400 --scale 2 --image smooth.png

int width = 640;
int height = 400;
int R = 15;
float birth_low = 0.278;
float birth_high = 0.365;
float survival_low = 0.267;
float survival_high = 0.445;

dimension(width cyclic, height cyclic);

state {
  float a;
  // The ring's filling, for the glow.
  float around;
}

// How much of the cell at an offset lies within a circle.
function covered(int dx, int dy, float radius) : float {
  return(min(1.0, max(0.0, radius + 0.5 - sqrt(dx * dx + dy * dy))));
}

kernel disc(R) normalised { return(covered(dx, dy, R / 3.0)); }
kernel ring(R) normalised { return(covered(dx, dy, R) - covered(dx, dy, R / 3.0)); }

function above(float x, float edge, float softness) : float { return(1.0 / (1.0 + exp(4.0 * (edge - x) / softness))); }

updater {
  float alive = above(disc:a, 0.5, 0.147);
  float low = birth_low + alive * (survival_low - birth_low);
  float high = birth_high + alive * (survival_high - birth_high);
  a = above(ring:a, low, 0.028) * (1.0 - above(ring:a, high, 0.028));
  around = ring:a;
}

measure mass = sum(a);

mapper {
  float glow = 4.0 * around * around + 0.8 * around;
  return(rgb(round(6 + 10 * glow + 235 * a * a), round(14 + 95 * glow + 150 * a), round(30 + 135 * glow + 60 * a)));
}

initialiser splashes {
  for splash = 0 to width * height / (7 * R * R) {
    int x = rnd(width);
    int y = rnd(height);
    for dy = 0 to R
      for dx = 0 to R
        cell [x + dx, y + dy] a = 1.0;
  }
}
