//! The samplers of a device, each created when it is first needed.

use clipspace_model::{Minification, Nearest, Wrap};
use hashbrown::HashMap;
use wgpu::{AddressMode, CompareFunction, FilterMode, MipmapFilterMode};

use crate::settings::Filter;

/// The wrap modes and filters that a texture map asks for.
pub(super) type Sampling = ([Wrap; 2], Nearest, Minification);

#[derive(Debug, Default)]
pub(crate) struct Samplers {
    /// By the sampling, and whether it is anisotropic.
    of_maps: HashMap<(Sampling, bool), wgpu::Sampler>,
    comparisons: HashMap<CompareFunction, wgpu::Sampler>,
}

impl Samplers {
    /// A sampler for shadow maps, which filters the results of its comparisons.
    pub fn comparison(&mut self, device: &wgpu::Device, compare: CompareFunction) -> wgpu::Sampler {
        let descriptor = wgpu::SamplerDescriptor {
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            compare: Some(compare),
            ..Default::default()
        };
        self.comparisons
            .entry(compare)
            .or_insert_with(|| device.create_sampler(&descriptor))
            .clone()
    }

    /// `filter` overrides the filters of the map.
    pub(super) fn get(
        &mut self,
        device: &wgpu::Device,
        (wraps, nearest, minification): Sampling,
        filter: Option<Filter>,
    ) -> wgpu::Sampler {
        let (nearest, minification) = match (filter, nearest) {
            (Some(Filter::Nearest), _) | (None, Nearest::Always) => {
                (Nearest::Always, Minification::Nearest)
            }
            (Some(Filter::Linear | Filter::Anisotropic), _) => {
                (Nearest::Never, Minification::Mipmapped)
            }
            (None, _) => (nearest, minification),
        };
        let is_anisotropic = filter == Some(Filter::Anisotropic);
        let [address_mode_u, address_mode_v] = wraps.map(|wrap| match wrap {
            Wrap::Clamp => AddressMode::ClampToEdge,
            Wrap::Mirror => AddressMode::MirrorRepeat,
            _ => AddressMode::Repeat,
        });
        let mag_filter =
            if nearest == Nearest::Never { FilterMode::Linear } else { FilterMode::Nearest };
        // A level of detail that is clamped to 0 always selects the magnification filter. At 0.25 the
        // minification filter applies, and the nearest mip level is still the first.
        let (min_filter, mipmap_filter, lod_max_clamp) = match minification {
            Minification::Nearest => (FilterMode::Nearest, MipmapFilterMode::Nearest, 0.25),
            Minification::Linear => (FilterMode::Linear, MipmapFilterMode::Nearest, 0.25),
            _ => (FilterMode::Linear, MipmapFilterMode::Linear, 32.0),
        };
        let descriptor = wgpu::SamplerDescriptor {
            address_mode_u,
            address_mode_v,
            mag_filter,
            min_filter,
            mipmap_filter,
            lod_max_clamp,
            anisotropy_clamp: if is_anisotropic { 16 } else { 1 },
            ..Default::default()
        };
        let entry = self.of_maps.entry(((wraps, nearest, minification), is_anisotropic));
        entry.or_insert_with(|| device.create_sampler(&descriptor)).clone()
    }
}
