//! Records a list of draws into attachments, for any pass that draws meshes.

use convention::Rect;
use glam::{DMat4, Vec2};
use wgpu::{LoadOp, StoreOp, TextureView};

use super::{
    attachments::{depth_attachment, set_viewport},
    context::PassContext,
    pipelines::mesh_groups,
};
use crate::{
    layouts::{Group, uniform_buffer},
    light::dfg_texture,
    plan::MeshPassState,
    view::{Draw, PreparedView},
};

pub(super) struct ColorAttachment {
    pub view: TextureView,
    pub resolve_target: Option<TextureView>,
    /// `None` keeps what it holds.
    pub clear: Option<wgpu::Color>,
}

impl ColorAttachment {
    /// One that is cleared to zero.
    pub const fn cleared(view: TextureView) -> Self {
        Self { view, resolve_target: None, clear: Some(wgpu::Color::TRANSPARENT) }
    }
}

pub(super) struct MeshPass {
    pub label: &'static str,
    pub state: MeshPassState,
    /// From the view's eye space, in which the instances are.
    pub clip_from_eye: DMat4,
    /// The least opacity of the front faces and of the back faces that a shadow map holds.
    pub opacity_thresholds: Vec2,
    /// The bind group of the lighting, for physically based shading.
    pub lighting: Option<wgpu::BindGroup>,
    pub colors: Vec<ColorAttachment>,
    pub depth: TextureView,
    pub clears_depth: bool,
    pub stores_depth: bool,
    pub viewport: Rect,
}

impl MeshPass {
    /// A pass that clears and stores a depth attachment, and has no other.
    pub const fn new(
        label: &'static str,
        state: MeshPassState,
        clip_from_eye: DMat4,
        depth: TextureView,
        viewport: Rect,
    ) -> Self {
        Self {
            label,
            state,
            clip_from_eye,
            opacity_thresholds: Vec2::ZERO,
            lighting: None,
            colors: Vec::new(),
            depth,
            clears_depth: true,
            stores_depth: true,
            viewport,
        }
    }

    /// Records those of the view's `draws` that may show in the viewport.
    pub fn record(
        &self,
        context: &mut PassContext,
        encoder: &mut wgpu::CommandEncoder,
        view: &PreparedView<'_>,
        draws: &[Draw<'_>],
    ) {
        let PassContext { device, layouts, mesh_pipelines, samplers, viridis, dfg, quirks, .. } =
            context;
        let uniform =
            view.uniform.in_pass(self.clip_from_eye, self.viewport, self.opacity_thresholds);
        let uniform = uniform_buffer(device, &[uniform]);
        let table = match self.state.variant.pbr {
            Some(_) => dfg.get_or_insert_with(|| dfg_texture(device)),
            None => viridis,
        };
        let resources = [uniform.as_entire_binding(), wgpu::BindingResource::TextureView(table)];
        let view_group = layouts.bind(Group::View, resources);
        let (filter, reads_pbr) = (view.settings.filter, mesh_groups(self.state).len() > 2);

        let parts =
            split_by_size(view.cull(draws, self.clip_from_eye), quirks.elements_per_render_pass);
        for (index, draws) in parts.iter().enumerate() {
            let mut pass = self.begin(encoder, index == 0, index + 1 == parts.len());
            let mut bound_instance = None;
            set_viewport(&mut pass, self.viewport);
            pass.set_bind_group(0, &view_group, &[]);
            if let Some(lighting) = &self.lighting {
                pass.set_bind_group(3, lighting, &[]);
            }
            for draws in draws.chunk_by(|a, b| a.state == b.state) {
                pass.set_pipeline(mesh_pipelines.get(device, layouts, self.state, draws[0].state));
                for draws in draws.chunk_by(|a, b| a.material.serial == b.material.serial) {
                    let material = draws[0].material;
                    pass.set_bind_group(
                        1,
                        material.basic.get(device, layouts, samplers, filter),
                        &[],
                    );
                    if reads_pbr {
                        pass.set_bind_group(
                            2,
                            material.pbr.get(device, layouts, samplers, filter),
                            &[],
                        );
                    }
                    for draw in draws {
                        draw.record(&mut pass, &view.instance_buffer, &mut bound_instance);
                    }
                }
            }
        }
    }

    /// Begins one of the render passes that between them do this pass. The first clears, and the last resolves.
    fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        is_first: bool,
        is_last: bool,
    ) -> wgpu::RenderPass<'a> {
        let store_if = |is_needed: bool| if is_needed { StoreOp::Store } else { StoreOp::Discard };
        let colors = self.colors.iter().map(|ColorAttachment { view, resolve_target, clear }| {
            let resolve_target = resolve_target.as_ref().filter(|_| is_last);
            let load = clear.filter(|_| is_first).map_or(LoadOp::Load, LoadOp::Clear);
            let ops = wgpu::Operations { load, store: store_if(resolve_target.is_none()) };
            Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target, ops })
        });
        let far = self.state.convention.depth_clear();
        let depth_ops = wgpu::Operations {
            load: if is_first && self.clears_depth { LoadOp::Clear(far) } else { LoadOp::Load },
            store: store_if(!is_last || self.stores_depth),
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(self.label),
            color_attachments: &Vec::from_iter(colors),
            depth_stencil_attachment: Some(depth_attachment(&self.depth, depth_ops)),
            ..Default::default()
        })
    }
}

/// The same draws in one or more lists, each of at most `limit` elements.
fn split_by_size(mut pending: Vec<Draw<'_>>, limit: u64) -> Vec<Vec<Draw<'_>>> {
    pending.reverse();
    let (mut lists, mut list, mut room) = (Vec::new(), Vec::new(), limit);
    while let Some(draw) = pending.pop() {
        if draw.size() <= room {
            room -= draw.size();
            list.push(draw);
        } else if let Some([first, rest]) = draw.split(room) {
            pending.extend([rest, first]);
        } else {
            lists.push(std::mem::take(&mut list));
            room = limit;
            pending.push(draw);
        }
    }
    lists.push(list);
    lists
}
