// Turing patterns at four scales at once, after Jonathan McCabe. At each scale a cell compares a disc around it with one
// twice as wide. It obeys the scale at which they differ least, and takes a little of that scale's colour. The result
// looks like a diatom under a microscope.
//
//   biota run turing_scales.hip --precision single --steps 300 --scale 2 --image scales.png

int width = 640;
int height = 400;
// Of the smallest disc. Each scale is three times the last.
int R = 2;
float pace = 0.012;
float staining = 0.03;

dimension(width cyclic, height cyclic);

state {
  float a;
  // From 0 for the finest scale to 1 for the coarsest.
  float tint = 0.5;
}

// The mean over a disc, less that over one twice as wide.
function contrast(int dx, int dy, int radius) : float {
  float r = sqrt(dx * dx + dy * dy);
  float inner = min(1.0, max(0.0, radius + 0.5 - r));
  float outer = min(1.0, max(0.0, 2 * radius + 0.5 - r));
  return(inner / (pi * (radius * radius + 0.08)) - outer / (pi * (4 * radius * radius + 0.08)));
}

kernel fine(2 * R) { return(contrast(dx, dy, R)); }
kernel small(6 * R) { return(contrast(dx, dy, 3 * R)); }
kernel large(18 * R) { return(contrast(dx, dy, 9 * R)); }
kernel coarse(54 * R) { return(contrast(dx, dy, 27 * R)); }

updater {
  float least = fine:a;
  int scale = 0;
  if abs(small:a) < abs(least) then { least = small:a; scale = 1; }
  if abs(large:a) < abs(least) then { least = large:a; scale = 2; }
  if abs(coarse:a) < abs(least) then { least = coarse:a; scale = 3; }
  float push = pace * (scale + 1);
  // Shrinking keeps it between -1 and 1.
  a = (a + (least > 0.0 ? push : -push)) / (1.0 + 4.0 * pace);
  tint = tint + staining * (scale / 3.0 - tint);
}

measure contrast = mean(abs(a));

mapper {
  float light = min(1.0, max(0.0, 0.5 + 0.95 * a));
  float warm = min(1.0, max(0.0, 2.2 * tint - 0.5));
  float shine = 110.0 * light * light * light;
  return(rgb(round(8 + light * (20 + 190 * warm) + shine), round(12 + light * (165 - 45 * warm) + shine),
             round(28 + light * (175 - 150 * warm) + shine)));
}

initialiser noisy {
  for y = 0 to height - 1
    for x = 0 to width - 1
      cell [x, y] a = 2.0 * frnd() - 1.0;
}
