//! One adapter's device, with the shader's resources, and one draw on it.

use clipspace_gpu::{
    buffer, guarded_async, mapped_async, open_device_async, shader_module,
    wgpu::{
        self, BindingResource, BindingType, BufferBindingType, BufferUsages, Device, Features,
        Queue, TextureUsages, TextureView, TextureViewDimension,
    },
};
use clipspace_wgsl::Frame;

use crate::{
    Error,
    interface::{Interface, Resource, Stage},
    pipeline::{Attachments, DEPTH_FORMAT, Layout, Pipeline},
    read_back::{Reader, to_frame},
    textures,
};

/// The features that a shader's text can need. Each is enabled if the adapter has it.
const FEATURES: Features = Features::SHADER_F16
    .union(Features::SHADER_F64)
    .union(Features::SHADER_INT64)
    .union(Features::SUBGROUP)
    .union(Features::BGRA8UNORM_STORAGE)
    .union(Features::TEXTURE_FORMAT_16BIT_NORM)
    .union(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES);

/// The names of the two added resources. No identifier has a space.
const SETTINGS: &str = "site settings";
const STOPPED_LINE: &str = "stopped line";

#[derive(Clone, Debug)]
enum Bound {
    Buffer(wgpu::Buffer),
    Texture(TextureView),
    Sampler(wgpu::Sampler),
}

/// A clone shares the device.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    device: Device,
    queue: Queue,
    size: (u32, u32),
    /// The shader's interface, followed by the two bindings of a switchable shader.
    interface: Interface,
    layout: Layout,
    /// The sampled textures, which no draw changes, by the index of their resource.
    sampled: Vec<Option<Bound>>,
    reader: Reader,
}

/// The result of one draw.
pub(crate) struct Drawn {
    pub frames: Vec<Frame>,
    /// The line of a loop that the guard ended.
    pub stopped_line: Option<u32>,
}

impl Target {
    /// `free_binding` and the next one are added to group 0, for the settings and for the loop guard.
    pub async fn open(
        adapter: &wgpu::Adapter,
        interface: &Interface,
        free_binding: u32,
        size: (u32, u32),
    ) -> Result<Self, Error> {
        let (device, queue) = open_device_async(adapter, adapter.features() & FEATURES).await?;
        let added = |name: &str, binding, ty| {
            let ty = BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
            Resource { name: name.into(), group: 0, binding, ty, contents: vec![0; 16] }
        };
        let mut interface = interface.clone();
        interface.resources.push(added(SETTINGS, free_binding, BufferBindingType::Uniform));
        if adapter
            .get_downlevel_capabilities()
            .flags
            .contains(wgpu::DownlevelFlags::FRAGMENT_WRITABLE_STORAGE)
        {
            let ty = BufferBindingType::Storage { read_only: false };
            interface.resources.push(added(STOPPED_LINE, free_binding + 1, ty));
        }
        let sampled = |resource: &Resource| {
            let BindingType::Texture { sample_type, view_dimension, multisampled } = resource.ty
            else {
                return None;
            };
            Some(Bound::Texture(textures::sampled(
                (&device, &queue),
                view_dimension,
                size,
                sample_type,
                multisampled,
            )))
        };
        let create = || {
            let layout = Layout::new(&device, &interface.resources, interface.visibility());
            Ok::<_, Error>((layout, interface.resources.iter().map(sampled).collect()))
        };
        let (layout, sampled) = guarded_async(&device, create).await?;
        Ok(Self { device, queue, size, interface, layout, sampled, reader: Reader::default() })
    }

    /// Takes the buffers' contents from another interface of the same entry point.
    pub fn set_contents(&mut self, other: &Interface) {
        for (own, other) in self.interface.resources.iter_mut().zip(&other.resources) {
            own.contents.clone_from(&other.contents);
        }
    }

    /// Whether the loop guard has a storage buffer to write to. WebGL 2 has none.
    pub fn can_report_loops(&self) -> bool {
        self.interface.resources.iter().any(|resource| resource.name == STOPPED_LINE)
    }

    pub async fn compile(&self, wgsl: &str) -> Result<Pipeline, Error> {
        let (device, mut module) = (&self.device, None);
        let create = || {
            let module = module.insert(shader_module(device, "shader", wgsl));
            Ok(Pipeline::new(device, &self.interface, &self.layout, module))
        };
        let result = guarded_async(device, create).await;
        // wgpu's own error says only that the module is invalid.
        if let (Err(_), Some(module)) = (&result, module) {
            let mut messages = module.get_compilation_info().await.messages.into_iter();
            if let Some(error) =
                messages.find(|one| one.message_type == wgpu::CompilationMessageType::Error)
            {
                return Err(Error::Compile(error.message.trim().into()));
            }
        }
        result
    }

    /// Draws with new buffers and outputs, so that no draw sees what an earlier one wrote.
    pub async fn draw(&mut self, pipeline: &Pipeline, settings: &[u32]) -> Result<Drawn, Error> {
        let device = &self.device.clone();
        let submit = || {
            let resources = self.interface.resources.iter().zip(&self.sampled);
            let bound = resources.map(|(resource, sampled)| {
                (resource, sampled.clone().or_else(|| self.create(resource, settings)))
            });
            let bound =
                Vec::from_iter(bound.filter_map(|(resource, bound)| Some((resource, bound?))));
            let (attachments, mut encoder) =
                (self.attachments(), device.create_command_encoder(&Default::default()));
            pipeline.record(&mut encoder, &self.bind_groups(&bound), &attachments, self.size);

            let colors = attachments.colors.into_iter().enumerate();
            let mut outputs = Vec::from_iter(
                colors.filter_map(|(at, view)| Some((format!("location {at}"), view?))),
            );
            outputs.extend(attachments.depth.map(|view| ("depth".into(), view)));
            let mut stopped_line = None;
            for (resource, bound) in bound {
                match bound {
                    Bound::Texture(view) if resource.is_output() => {
                        outputs.push((resource.name.clone(), view));
                    }
                    Bound::Buffer(source) if resource.name == STOPPED_LINE => {
                        let copy = buffer(
                            device,
                            STOPPED_LINE,
                            &[0; 4],
                            BufferUsages::COPY_DST | BufferUsages::MAP_READ,
                        );
                        encoder.copy_buffer_to_buffer(&source, 0, &copy, 0, 4);
                        stopped_line = Some(copy);
                    }
                    _ => {}
                }
            }
            let copy = |(name, view)| (self.reader.record(device, &mut encoder, &view), name, view);
            let copies = Vec::from_iter(outputs.into_iter().map(copy));
            self.queue.submit([encoder.finish()]);
            Ok::<_, Error>((copies, stopped_line))
        };
        let (copies, stopped_line) = guarded_async(device, submit).await?;

        let mut drawn = Drawn { frames: Vec::new(), stopped_line: None };
        for (copy, name, view) in copies {
            drawn.frames.push(to_frame(
                &name,
                view.texture(),
                &mapped_async(device, copy.slice(..)).await?,
            ));
        }
        if let Some(copy) = stopped_line {
            let line = bytemuck::pod_read_unaligned(&mapped_async(device, copy.slice(..)).await?);
            drawn.stopped_line = Some(line).filter(|&line| line != 0);
        }
        Ok(drawn)
    }

    fn create(&self, resource: &Resource, settings: &[u32]) -> Option<Bound> {
        Some(match resource.ty {
            BindingType::Buffer { ty, .. } => {
                let usage = match ty {
                    BufferBindingType::Uniform => BufferUsages::UNIFORM,
                    BufferBindingType::Storage { .. } => {
                        BufferUsages::STORAGE | BufferUsages::COPY_SRC
                    }
                };
                let is_settings = resource.name == SETTINGS && !settings.is_empty();
                let contents = if is_settings {
                    bytemuck::cast_slice(settings)
                } else {
                    &resource.contents[..]
                };
                Bound::Buffer(buffer(&self.device, &resource.name, contents, usage))
            }
            BindingType::Sampler(ty) => Bound::Sampler(textures::sampler(&self.device, ty)),
            BindingType::StorageTexture { format, view_dimension, .. } => {
                Bound::Texture(textures::empty(
                    &self.device,
                    view_dimension,
                    self.size,
                    format,
                    TextureUsages::STORAGE_BINDING,
                ))
            }
            _ => return None,
        })
    }

    fn attachments(&self) -> Attachments {
        let Stage::Fragment { colors, writes_depth, .. } = &self.interface.stage else {
            return Attachments::default();
        };
        let create = |format| {
            textures::empty(
                &self.device,
                TextureViewDimension::D2,
                self.size,
                format,
                TextureUsages::RENDER_ATTACHMENT,
            )
        };
        Attachments {
            colors: colors.iter().map(|format| format.map(create)).collect(),
            depth: writes_depth.then(|| create(DEPTH_FORMAT)),
        }
    }

    fn bind_groups(&self, bound: &[(&Resource, Bound)]) -> Vec<wgpu::BindGroup> {
        let group = |(index, layout)| {
            let own = bound.iter().filter(|(resource, _)| resource.group == index);
            let entries = &Vec::from_iter(own.map(|(resource, bound)| wgpu::BindGroupEntry {
                binding: resource.binding,
                resource: match bound {
                    Bound::Buffer(buffer) => buffer.as_entire_binding(),
                    Bound::Texture(view) => BindingResource::TextureView(view),
                    Bound::Sampler(sampler) => BindingResource::Sampler(sampler),
                },
            }));
            self.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout,
                entries,
            })
        };
        (0..).zip(&self.layout.groups).map(group).collect()
    }
}
