// Lenia with three channels, which are shown as three colours. All three crowd each other, and where they meet each
// has the edge over the next. So they push each other round, like rock, paper and scissors.
//
//   biota run lenia_channels.hip --precision single --steps 800 --scale 2 --image channels.png

int width = 640;
int height = 400;
int R = 14;
float centre = 0.24;
float spread = 0.04;
// How much a channel counts the other two in its ring, and its edge over the next.
float crowding = 0.55;
float eating = 0.9;
float dt = 0.12;

dimension(width cyclic, height cyclic);

state {
  float coral;
  float jade;
  float azure;
}

kernel ring(R) normalised {
  float r = sqrt(dx * dx + dy * dy) / R;
  return(r < 1.0 ? pow(4.0 * r * (1.0 - r), 4.0) : 0.0);
}

// `own`, `prey` and `hunter` are the amounts in the ring.
function grown(float level, float own, float prey, float hunter) : float {
  float d = (own + crowding * (prey + hunter) - centre) / (3.0 * spread);
  float q = max(0.0, 1.0 - d * d);
  float share = (own + eating * own * (prey - hunter) / centre) / (own + prey + hunter + 0.001);
  float growth = 2.0 * (q * q) * (q * q) * min(1.0, 1.25 * share) - 1.0;
  return(min(1.0, max(0.0, level + dt * growth)));
}

updater {
  coral = grown(coral, ring:coral, ring:jade, ring:azure);
  jade = grown(jade, ring:jade, ring:azure, ring:coral);
  azure = grown(azure, ring:azure, ring:coral, ring:jade);
}

mapper {
  float c = sqrt(coral);
  float j = sqrt(jade);
  float z = sqrt(azure);
  return(rgb(round(8 + 247 * c + 50 * j + 70 * z), round(10 + 105 * c + 215 * j + 135 * z),
             round(24 + 70 * c + 135 * j + 231 * z)));
}

initialiser colonies {
  for colony = 0 to width * height / (40 * R * R) {
    int x = rnd(width);
    int y = rnd(height);
    for dy = -R to R
      for dx = -R to R
        if dx * dx + dy * dy < R * R then cell [x + dx, y + dy] {
          float level = 0.7 * frnd();
          case colony % 3 of { 0: coral = level;  1: jade = level;  otherwise: azure = level; }
        }
  }
}
