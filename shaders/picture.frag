#version 330 core
// Shows the latest picture where the view has moved to since it was drawn, so panning never waits for the model.
// Places are in pixels from the top left of the viewport.

uniform sampler2D picture;
uniform vec2 corner;      // The viewport's top left, in the window.
uniform vec3 to_picture;  // An offset and a scale.
uniform vec4 bounds;      // The model's canvas: left, top, right, bottom.
uniform vec4 grid;        // Where a cell starts, its size, and the strength of the lines between cells.
uniform vec3 backdrop;

out vec4 colour;

void main() {
  vec2 here = vec2(gl_FragCoord.x - corner.x, corner.y - gl_FragCoord.y);
  vec2 texel = to_picture.xy + here * to_picture.z;
  bool shown = all(greaterThanEqual(vec4(here, texel), vec4(bounds.xy, 0.0, 0.0))) &&
               all(lessThan(vec4(here, texel), vec4(bounds.zw, textureSize(picture, 0))));
  vec3 rgb = texelFetch(picture, ivec2(texel), 0).rgb;
  vec2 within = mod(here - grid.xy, grid.z);
  rgb = mix(rgb, vec3(0.25), min(within.x, within.y) < 1.0 ? grid.w : 0.0);
  colour = vec4(shown ? rgb : backdrop, 1.0);
}
