#version 330 core
uniform mat4 clip_from_model;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 color;
out vec3 fragment_color;

void main() {
    gl_Position = clip_from_model * vec4(position, 1.0);
    fragment_color = color;
}
