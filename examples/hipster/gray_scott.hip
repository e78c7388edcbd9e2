// The Gray-Scott reaction. A catalyst v turns fuel u into more of itself, while fuel is fed in and catalyst drained.
//
//   biota run gray_scott.hip --steps 5000 --scale 2 --image coral.png
//   biota run gray_scott.hip --set feed=0.0367 --set drain=0.0649 --steps 10000 --every 50 --video cells.mp4

int width = 400;
int height = 250;
float feed = 0.0545;
float drain = 0.062;

dimension(width cyclic, height cyclic);

neighbourhood
  NW = [-1, 1], N = [0, 1], NE = [1, 1],
  W = [-1, 0], E = [1, 0],
  SW = [-1, -1], S = [0, -1], SE = [1, -1];

state {
  float u = 1.0;
  float v = 0.0;
}

updater {
  float flow_u = 0.2 * (N:u + E:u + S:u + W:u) + 0.05 * (NE:u + SE:u + SW:u + NW:u) - u;
  float flow_v = 0.2 * (N:v + E:v + S:v + W:v) + 0.05 * (NE:v + SE:v + SW:v + NW:v) - v;
  float reaction = u * v * v;
  u = u + flow_u - reaction + feed * (1.0 - u);
  v = v + 0.5 * flow_v + reaction - (feed + drain) * v;
}

// Deep blue, through coral, to cream.
mapper {
  float t = min(v / 0.36, 1.0);
  return(rgb(round(10.0 + 330.0 * t), round(24.0 + 30.0 * t + 185.0 * t * t * t), round(58.0 + 140.0 * t * t * t * t)));
}

initialiser drops {
  for drop = 0 to width * height / 2000 {
    int x = rnd(width);
    int y = rnd(height);
    for dy = -3 to 3
      for dx = -3 to 3
        if dx * dx + dy * dy <= 10 then cell [x + dx, y + dy] { u = 0.4; v = 0.3 + 0.2 * frnd(); }
  }
}
