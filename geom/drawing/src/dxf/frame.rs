//! All that an AutoCAD 2000 file must have round its entities: header, classes, tables, blocks and objects.

use glam::{DVec2, dvec2};

use super::tags::{Handle, Tags};
use crate::Layer;

/// Model space or paper space, each of which is a block with a layout.
pub(super) struct Space {
    name: &'static str,
    layout_name: &'static str,
    pub(super) record: Handle,
    block: [Handle; 2],
    layout: Handle,
}

pub(super) const MODEL_SPACE: Space = Space {
    name: "*Model_Space",
    layout_name: "Model",
    record: Handle(0x1),
    block: [Handle(0x2), Handle(0x3)],
    layout: Handle(0x4),
};
const PAPER_SPACE: Space = Space {
    name: "*Paper_Space",
    layout_name: "Layout1",
    record: Handle(0x5),
    block: [Handle(0x6), Handle(0x7)],
    layout: Handle(0x8),
};
/// A space's index is its flag for being paper, and the place of its tab.
const SPACES: [Space; 2] = [MODEL_SPACE, PAPER_SPACE];

const ROOT: Handle = Handle(0x9);
const GROUPS: Handle = Handle(0xA);
const LAYOUTS: Handle = Handle(0xB);
const PLOT_STYLES: Handle = Handle(0xC);
const PLOT_STYLE: Handle = Handle(0xD);
/// The tables and their other entries take the handles from this one on, as they come.
const FIRST_TABLE: Handle = Handle(0x10);
pub(super) const FIRST_ENTITY: Handle = Handle(0x100);

/// A3, lying.
const PAPER_MM: DVec2 = dvec2(420.0, 297.0);

/// `seed` is above every handle in the file.
pub(super) fn before_entities(bounds: [DVec2; 2], seed: Handle) -> Tags {
    let mut tags = Tags::default();
    header(&mut tags, bounds, seed);
    classes(&mut tags);
    tables(&mut tags, bounds);
    blocks(&mut tags);
    tags.begin_section("ENTITIES");
    tags
}

pub(super) fn after_entities(bounds: [DVec2; 2]) -> Tags {
    let mut tags = Tags::default();
    objects(tags.end_section(), bounds);
    tags.tag(0, "EOF");
    tags
}

fn header(tags: &mut Tags, [min, max]: [DVec2; 2], seed: Handle) {
    const MILLIMETRES: u8 = 4;
    const METRIC: u8 = 1;
    tags.begin_section("HEADER");
    tags.tag(9, "$ACADVER").tag(1, "AC1015");
    tags.tag(9, "$DWGCODEPAGE").tag(3, "ANSI_1252");
    tags.tag(9, "$EXTMIN").point(10, min);
    tags.tag(9, "$EXTMAX").point(10, max);
    tags.tag(9, "$HANDSEED").tag(5, seed);
    tags.tag(9, "$MEASUREMENT").tag(70, METRIC);
    tags.tag(9, "$INSUNITS").tag(70, MILLIMETRES);
    tags.end_section();
}

fn classes(tags: &mut Tags) {
    tags.begin_section("CLASSES");
    for (kind, class) in [
        ("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault"),
        ("ACDBPLACEHOLDER", "AcDbPlaceHolder"),
        ("LAYOUT", "AcDbLayout"),
    ] {
        tags.tag(0, "CLASS").tag(1, kind).tag(2, class).tag(3, "ObjectDBX Classes");
        tags.tag(90, 0).tag(280, 0).tag(281, 0);
    }
    tags.end_section();
}

struct Tables<'a> {
    tags: &'a mut Tags,
    next: usize,
}

impl Tables<'_> {
    fn handle(&mut self) -> Handle {
        self.next += 1;
        Handle(self.next - 1)
    }

    fn begin(&mut self, kind: &str, count: usize) -> Handle {
        let handle = self.handle();
        self.tags.tag(0, "TABLE").tag(2, kind).tag(5, handle).tag(330, Handle::NONE);
        self.tags.class("AcDbSymbolTable").tag(70, count);
        if kind == "DIMSTYLE" {
            self.tags.class("AcDbDimStyleTable");
        }
        handle
    }

    /// A table with an entry for each name. `more` adds to the entry with an index.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], more: impl Fn(&mut Tags, usize)) {
        let table = self.begin(kind, names.len());
        for (index, name) in names.iter().enumerate() {
            let handle = self.handle();
            self.tags.record(kind, handle, table).class("AcDbSymbolTableRecord").class(class);
            more(self.tags.tag(2, name).tag(70, 0), index);
        }
        self.tags.tag(0, "ENDTAB");
    }
}

fn tables(tags: &mut Tags, bounds: [DVec2; 2]) {
    const DEFAULT_WEIGHT: i8 = -3;
    let mut tables = Tables { tags: tags.begin_section("TABLES"), next: FIRST_TABLE.0 };
    tables.table("VPORT", "AcDbViewportTableRecord", &["*Active"], |tags, _| first_view(tags, bounds));
    tables.table("LTYPE", "AcDbLinetypeTableRecord", &["ByBlock", "ByLayer", "Continuous"], |tags, _| {
        tags.tag(3, "").tag(72, b'A').tag(73, 0).real(40, 0.0);
    });
    let layers = [&["0"][..], &Layer::ALL.map(Layer::name)].concat();
    tables.table("LAYER", "AcDbLayerTableRecord", &layers, |tags, index| {
        let colour = index.checked_sub(1).map_or(Layer::Cut, |ours| Layer::ALL[ours]).colour_index();
        tags.tag(62, colour).tag(6, "Continuous").tag(370, DEFAULT_WEIGHT).tag(390, PLOT_STYLE);
    });
    tables.table("STYLE", "AcDbTextStyleTableRecord", &["Standard"], |tags, _| {
        tags.real(40, 0.0).real(41, 1.0).real(50, 0.0).tag(71, 0).real(42, 2.5).tag(3, "txt").tag(4, "");
    });
    tables.table("VIEW", "AcDbViewTableRecord", &[], |_, _| {});
    tables.table("UCS", "AcDbUCSTableRecord", &[], |_, _| {});
    tables.table("APPID", "AcDbRegAppTableRecord", &["ACAD"], |_, _| {});
    tables.table("DIMSTYLE", "AcDbDimStyleTableRecord", &["Standard"], |_, _| {});

    let table = tables.begin("BLOCK_RECORD", SPACES.len());
    for space in SPACES {
        tags.record("BLOCK_RECORD", space.record, table).class("AcDbSymbolTableRecord");
        tags.class("AcDbBlockTableRecord").tag(2, space.name).tag(340, space.layout);
    }
    tags.tag(0, "ENDTAB").end_section();
}

/// From above, with the whole drawing in a window that is at least as wide as high.
fn first_view(tags: &mut Tags, [min, max]: [DVec2; 2]) {
    let height = (1.1 * (max - min).max_element()).max(1.0);
    tags.pair(10, DVec2::ZERO).pair(11, DVec2::ONE).pair(12, min.midpoint(max));
    tags.pair(13, DVec2::ZERO).pair(14, DVec2::ONE).pair(15, DVec2::splat(10.0));
    tags.pair(16, DVec2::ZERO).real(36, 1.0).point(17, DVec2::ZERO);
    tags.real(40, height).real(41, 1.0).real(42, 50.0).tag(71, 0).tag(72, 1000);
}

fn blocks(tags: &mut Tags) {
    tags.begin_section("BLOCKS");
    for (is_paper, Space { name, record, block: [begin, end], .. }) in SPACES.into_iter().enumerate() {
        tags.record("BLOCK", begin, record).class("AcDbEntity").tag(67, is_paper).tag(8, "0");
        tags.class("AcDbBlockBegin").tag(2, name).tag(70, 0).point(10, DVec2::ZERO).tag(3, name).tag(1, "");
        tags.record("ENDBLK", end, record).class("AcDbEntity").tag(67, is_paper).tag(8, "0");
        tags.class("AcDbBlockEnd");
    }
    tags.end_section();
}

fn objects(tags: &mut Tags, bounds: [DVec2; 2]) {
    fn entries(tags: &mut Tags, entries: &[(&str, Handle)]) {
        tags.class("AcDbDictionary").tag(281, 1);
        for (name, handle) in entries {
            tags.tag(3, name).tag(350, handle);
        }
    }
    tags.begin_section("OBJECTS");
    let top = [("ACAD_GROUP", GROUPS), ("ACAD_LAYOUT", LAYOUTS), ("ACAD_PLOTSTYLENAME", PLOT_STYLES)];
    entries(tags.record("DICTIONARY", ROOT, Handle::NONE), &top);
    entries(tags.record("DICTIONARY", GROUPS, ROOT), &[]);
    entries(tags.record("DICTIONARY", LAYOUTS, ROOT), &SPACES.map(|space| (space.layout_name, space.layout)));
    entries(tags.record("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT), &[("Normal", PLOT_STYLE)]);
    tags.class("AcDbDictionaryWithDefault").tag(340, PLOT_STYLE);
    tags.record("ACDBPLACEHOLDER", PLOT_STYLE, PLOT_STYLES);
    (0..SPACES.len()).for_each(|tab| layout(tags, tab, bounds));
    tags.end_section();
}

fn layout(tags: &mut Tags, tab: usize, [min, max]: [DVec2; 2]) {
    const IS_MODEL: u16 = 1024;
    const IN_MILLIMETRES: u8 = 1;
    const PLOTS_EXTENTS: u8 = 1;
    const FULL_SIZE: u8 = 16;
    let space = &SPACES[tab];
    tags.record("LAYOUT", space.layout, LAYOUTS).class("AcDbPlotSettings");
    tags.tag(1, "").tag(2, "none_device").tag(4, "").tag(6, "").real(44, PAPER_MM.x).real(45, PAPER_MM.y);
    tags.real(142, 1.0).real(143, 1.0).tag(70, if tab == 0 { IS_MODEL } else { 0 });
    tags.tag(72, IN_MILLIMETRES).tag(73, 0).tag(74, PLOTS_EXTENTS);
    tags.tag(7, "").tag(75, FULL_SIZE).real(147, 1.0);

    tags.class("AcDbLayout").tag(1, space.layout_name).tag(70, 1).tag(71, tab);
    tags.pair(10, DVec2::ZERO).pair(11, PAPER_MM).point(12, DVec2::ZERO).point(14, min).point(15, max);
    tags.real(146, 0.0).point(13, DVec2::ZERO).point(16, DVec2::X).point(17, DVec2::Y).tag(76, 0);
    tags.tag(330, space.record);
}
