//! The listener's head, lit and drawn as in a mirror, so that it moves the way they do.

use auricle::{Direction, HeadOrientation};
use egui::{Align2, Color32, Mesh, Pos2, Rect, Shape, Stroke, Ui, Vec2, vec2};

use super::head_shape::{self, Point, Surface, quads};
use crate::editor::theme::*;

const SKIN: Color32 = Color32::from_rgb(176, 188, 206);
/// From above and to one side, in the viewer's axes.
const LIGHT: Point = [0.66, 0.42, 0.62];
/// The viewer looks down by this much, to see the ring that marks the horizon.
const VIEW_TILT_RAD: f32 = 0.16;
const RING_RADIUS: f32 = 1.3;
/// The size of everything drawn, in the head's units.
const EXTENT: Vec2 = vec2(3.2, 2.6);

pub struct HeadModel {
    vertices: Vec<Vertex>,
    quads: Vec<[u32; 4]>,
}

struct Vertex {
    point: Point,
    normal: Point,
    colour: Color32,
}

impl HeadModel {
    pub fn new() -> Self {
        let mut model = Self {
            vertices: Vec::new(),
            quads: Vec::new(),
        };
        model.add(&head_shape::head(), SKIN);
        model.add(&head_shape::ear_cup(1.0), ACCENT);
        model.add(&head_shape::ear_cup(-1.0), ACCENT);
        model.add(&head_shape::headband(), ACCENT);
        model
    }

    fn add(&mut self, surface: &Surface, colour: Color32) {
        let mut normals = vec![[0.0; 3]; surface.points.len()];
        let first = self.vertices.len() as u32;
        for quad in quads(surface.rows, surface.columns) {
            let [a, b, c, d] = quad.map(|corner| surface.points[corner as usize]);
            let normal = cross(sum(c, a, -1.0), sum(d, b, -1.0));
            for corner in quad {
                normals[corner as usize] = sum(normals[corner as usize], normal, 1.0);
            }
            self.quads.push(quad.map(|corner| first + corner));
        }
        let vertices = surface
            .points
            .iter()
            .zip(normals)
            .map(|(&point, normal)| Vertex {
                point,
                normal: normal.map(|part| part / dot(normal, normal).sqrt().max(1e-12)),
                colour,
            });
        self.vertices.extend(vertices);
    }

    pub fn show(&self, ui: &Ui, rect: Rect, pose: HeadOrientation) {
        let scale = (rect.size() / EXTENT).min_elem();
        // The viewer is in front, so depth is x; a mirror leaves left on the left.
        let on_screen = |[_, y, z]: Point| rect.center() - scale * vec2(y, z);
        let ring = |from_deg: i16| {
            let points = (from_deg..=from_deg + 180).step_by(5).map(|azimuth_deg| {
                let (left, front) = f32::from(azimuth_deg).to_radians().sin_cos();
                on_screen(as_viewed([RING_RADIUS * front, RING_RADIUS * left, -0.85]))
            });
            Shape::line(points.collect(), Stroke::new(1.2, LINE))
        };
        let painter = ui.painter();
        painter.add(ring(90));
        painter.add(ring(-90));
        painter.add(self.mesh(pose, on_screen));
        for (name, side) in [("L", 1.0), ("R", -1.0)] {
            let beside = as_viewed([0.0, side * RING_RADIUS, -0.85]);
            let place = on_screen(beside) - vec2(side * 11.0, 0.0);
            painter.text(place, Align2::CENTER_CENTER, name, SMALL, TEXT_FAINT);
        }
    }

    fn mesh(&self, pose: HeadOrientation, on_screen: impl Fn(Point) -> Pos2) -> Mesh {
        let [nose, ear, top] = [(0.0, 0.0), (90.0, 0.0), (0.0, 90.0)].map(|(left, up)| {
            let in_world = pose.inverse().hears(Direction::from_degrees(left, up));
            as_viewed(in_world.to_vector().map(|part| part as f32))
        });
        let turned = |[x, y, z]: Point| sum(sum(nose.map(|part| part * x), ear, y), top, z);

        let mut mesh = Mesh::default();
        let mut depths = Vec::with_capacity(self.vertices.len());
        for vertex in &self.vertices {
            let point = turned(vertex.point);
            let colour = shade(vertex.colour, turned(vertex.normal));
            mesh.colored_vertex(on_screen(point), colour);
            depths.push(point[0]);
        }
        // With no depth buffer, what faces the viewer is painted from the back forwards.
        let faces_viewer = |quad: &&[u32; 4]| {
            let [a, b, c, d] = quad.map(|corner| mesh.vertices[corner as usize].pos);
            (c - a).rot90().dot(d - b) < 0.0
        };
        let depth_of = |quad: &[u32; 4]| quad.iter().map(|&corner| depths[corner as usize]).sum();
        let mut visible: Vec<(f32, [u32; 4])> = (self.quads.iter().filter(faces_viewer))
            .map(|quad| (depth_of(quad), *quad))
            .collect();
        visible.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for (_, [a, b, c, d]) in visible {
            mesh.indices.extend([a, b, c, a, c, d]);
        }
        mesh
    }
}

/// Edges fade into the card, since meshes are not anti-aliased.
fn shade(colour: Color32, normal: Point) -> Color32 {
    let lit = 0.5 + 0.5 * dot(normal, LIGHT);
    let edge = (normal[0] / 0.45).clamp(0.0, 1.0);
    tint(colour, (0.16 + 0.84 * lit.powi(3)) * (0.25 + 0.75 * edge))
}

fn as_viewed([x, y, z]: Point) -> Point {
    let (sin, cos) = VIEW_TILT_RAD.sin_cos();
    [cos * x + sin * z, y, cos * z - sin * x]
}

/// `a` plus `b` times `weight`.
fn sum(a: Point, b: Point, weight: f32) -> Point {
    [
        a[0] + weight * b[0],
        a[1] + weight * b[1],
        a[2] + weight * b[2],
    ]
}

fn dot(a: Point, b: Point) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross([ax, ay, az]: Point, [bx, by, bz]: Point) -> Point {
    [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx]
}
