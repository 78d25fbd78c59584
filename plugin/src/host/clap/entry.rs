//! The symbol that CLAP hosts look for, and the factory behind it.

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;
use nice_plug::wrapper::setup_logger;

use super::callback::{Text, of_1, of_3};
use super::plugin;
use crate::plugin::Auricle;

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: of_1(get_factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(get_plugin_count),
    get_plugin_descriptor: Some(get_plugin_descriptor),
    create_plugin: of_3(create_plugin),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Auricle>);

extern "C" fn init(_path: *const c_char) -> bool {
    setup_logger::<Auricle>();
    true
}

extern "C" fn deinit() {}

extern "C" fn get_factory(id: Text) -> *const c_void {
    if id.get() == Some(CLAP_PLUGIN_FACTORY_ID) {
        (&raw const FACTORY).cast()
    } else {
        ptr::null()
    }
}

extern "C" fn get_plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn get_plugin_descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    match index {
        0 => DESCRIPTOR.clap_plugin_descriptor(),
        _ => ptr::null(),
    }
}

extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: Option<&clap_host>,
    id: Text,
) -> *const clap_plugin {
    let host = host.filter(|_| id.get() == Some(DESCRIPTOR.clap_id()));
    // SAFETY: CLAP has a host outlive its plugins.
    let created = host.and_then(|host| unsafe { plugin::create(host) });
    created.unwrap_or(ptr::null())
}
