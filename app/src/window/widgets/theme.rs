//! The light and dark looks of the window.

use egui::{Color32, CornerRadius, FontId, Margin, Shadow, Stroke, Style, TextStyle, Theme, Ui, vec2};

pub(crate) struct Palette {
    pub(crate) panel: Color32,
    /// Menus, dialogs, cards and text fields.
    pub(crate) raised: Color32,
    pub(crate) border: Color32,
    pub(crate) hover: Color32,
    pub(crate) text: Color32,
    pub(crate) weak: Color32,
    pub(crate) accent: Color32,
    /// Behind what is selected or switched on.
    pub(crate) accent_fill: Color32,
    pub(crate) good: Color32,
    pub(crate) warning: Color32,
    pub(crate) error: Color32,
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// Behind white text, in either theme.
pub(crate) const PRIMARY: Color32 = rgb(0x1668dc);
/// X, Y and Z.
pub(crate) const AXES: [Color32; 3] = [rgb(0xee5a52), rgb(0x3fb454), rgb(0x4c9aff)];

const LIGHT: Palette = Palette {
    panel: rgb(0xf8f9fb),
    raised: rgb(0xffffff),
    border: rgb(0xd6dbe2),
    hover: rgb(0xe9edf2),
    text: rgb(0x11161d),
    weak: rgb(0x566170),
    accent: rgb(0x0f5cc9),
    accent_fill: rgb(0xd8e7fd),
    good: rgb(0x1a7f37),
    warning: rgb(0xa86400),
    error: rgb(0xc62f2f),
};

const DARK: Palette = Palette {
    panel: rgb(0x1c1f25),
    raised: rgb(0x262a32),
    border: rgb(0x383d48),
    hover: rgb(0x2f343e),
    text: rgb(0xe6e9ee),
    weak: rgb(0x9ba4b2),
    accent: rgb(0x7db6ff),
    accent_fill: rgb(0x223f68),
    good: rgb(0x4cc760),
    warning: rgb(0xf0b44c),
    error: rgb(0xff7d75),
};

pub(crate) fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

pub(crate) fn install(context: &egui::Context) {
    egui_material_icons::initialize(context);
    context.style_mut_of(Theme::Light, |style| dress(style, &LIGHT));
    context.style_mut_of(Theme::Dark, |style| dress(style, &DARK));
}

fn dress(style: &mut Style, palette: &Palette) {
    for (text_style, size) in [
        (TextStyle::Small, 12.0),
        (TextStyle::Body, 13.5),
        (TextStyle::Button, 13.5),
        (TextStyle::Heading, 18.0),
    ] {
        style.text_styles.insert(text_style, FontId::proportional(size));
    }
    style.interaction.selectable_labels = false;
    style.spacing.item_spacing = vec2(8.0, 6.0);
    style.spacing.button_padding = vec2(12.0, 5.0);
    style.spacing.interact_size.y = 24.0;
    // A page that goes on below the window has to say so before the cursor comes.
    style.spacing.scroll.dormant_handle_opacity = 1.0;
    style.spacing.scroll.active_handle_opacity = 1.0;
    style.spacing.scroll.foreground_color = false;
    style.spacing.scroll.floating_width = 4.0;
    style.spacing.menu_margin = Margin::same(5);

    let visuals = &mut style.visuals;
    let shade = Color32::from_black_alpha(if visuals.dark_mode { 110 } else { 36 });
    if !visuals.dark_mode {
        // The built-in font is a light weight, and needs more ink on a pale ground.
        visuals.text_options.color_transfer_function = egui::epaint::FontColorTransferFunction::Gamma(0.7);
    }
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.raised;
    visuals.extreme_bg_color = palette.raised;
    visuals.window_stroke = Stroke::new(1.0, palette.border);
    visuals.window_corner_radius = CornerRadius::same(10);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.popup_shadow = Shadow { offset: [0, 4], blur: 14, spread: 0, color: shade };
    visuals.window_shadow = visuals.popup_shadow;
    visuals.weak_text_color = Some(palette.weak);
    visuals.hyperlink_color = palette.accent;
    visuals.warn_fg_color = palette.warning;
    visuals.error_fg_color = palette.error;
    visuals.selection.bg_fill = palette.accent_fill;
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);

    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, palette.panel),
        (&mut widgets.inactive, palette.raised),
        (&mut widgets.hovered, palette.hover),
        (&mut widgets.active, palette.border),
        (&mut widgets.open, palette.hover),
    ] {
        widget.weak_bg_fill = fill;
        widget.bg_fill = palette.border;
        widget.bg_stroke = Stroke::new(1.0, palette.border);
        widget.fg_stroke = Stroke::new(1.0, palette.text);
        widget.corner_radius = CornerRadius::same(5);
        widget.expansion = 0.0;
    }
}

pub(crate) fn from_bytes([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}
