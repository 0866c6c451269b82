//! The model tree and its search. Only the rows in sight are laid out.

use egui::{
    Frame, Id, Margin, Rect, Response, RichText, Role, ScrollArea, Sense, TextEdit, Ui, WidgetInfo, pos2,
    vec2,
};
use egui_material_icons::{MaterialIcon, icons};

use super::action::Action;
use super::menus::context_menu;
use super::state::search_id;
use crate::window::document::{Change, Choice, Combine, Command, Document, RowKind, Tree};
use crate::window::tools::Offer;
use crate::window::widgets::{paint_icon, paint_line, palette};

const ROW_HEIGHT: f32 = 24.0;
const INDENT: f32 = 14.0;

/// Shows the tree, and returns the row under the cursor.
pub(super) fn tree(
    ui: &mut Ui,
    document: &mut Document,
    offers: &[Offer<Action>],
    actions: &mut Vec<Action>,
) -> Option<usize> {
    let tree = &mut document.tree;
    Frame::new().inner_margin(8).show(ui, |ui| search(ui, tree));
    let wanted = tree.wanted_in_sight.take().and_then(|row| tree.listed().binary_search(&row).ok());
    let listed = document.tree.listed();
    if listed.is_empty() {
        ui.vertical_centered(|ui| ui.weak("Nothing matches"));
    }
    let mut hovered = None;
    let mut commands = Vec::new();
    ui.spacing_mut().item_spacing.y = 0.0;
    let list = ScrollArea::vertical().auto_shrink(false).animated(false);
    list.show_rows(ui, ROW_HEIGHT, listed.len(), |ui, lines| {
        if let Some(line) = wanted {
            let top = ui.max_rect().top() + (line as f32 - lines.start as f32) * ROW_HEIGHT;
            let rect = Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + ROW_HEIGHT);
            ui.scroll_to_rect(rect, (!lines.contains(&line)).then_some(egui::Align::Center));
        }
        for &row in &listed[lines] {
            let response = show_row(ui, document, row, &mut commands);
            response.context_menu(|ui| context_menu(ui, offers, actions));
            if response.hovered() {
                hovered = Some(row);
            }
        }
    });
    actions.extend(commands.into_iter().map(Action::from));
    hovered
}

fn search(ui: &mut Ui, tree: &mut Tree) {
    let mut query = tree.query().to_owned();
    let field = TextEdit::singleline(&mut query)
        .id(search_id())
        .hint_text("Search by name or #id")
        .margin(Margin { left: 27, right: 24, top: 5, bottom: 5 })
        .desired_width(f32::INFINITY);
    let rect = ui.add(field).accessible_name("Search").rect;
    paint_icon(ui, rect.left_center() + vec2(14.0, 0.0), icons::ICON_SEARCH, 16.0, palette(ui).weak);
    let clear = rect.right_center() - vec2(13.0, 0.0);
    if !query.is_empty()
        && icon_button(ui, search_id().with("clear"), clear, icons::ICON_CLOSE, "Clear the search", true)
            .clicked()
    {
        query.clear();
    }
    if query != tree.query() {
        tree.search(query);
    }
}

fn show_row(ui: &mut Ui, document: &Document, index: usize, commands: &mut Vec<Command>) -> Response {
    let (tree, colours) = (&document.tree, palette(ui));
    let row = &tree.rows[index];
    let (_, line) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    let (id, rect) = (Id::unique(("tree row", index)), line.shrink2(vec2(6.0, 0.0)));
    let mut response = ui.interact(rect, id, Sense::click_and_drag());
    let selected = document.selection.touches(index);
    response.widget_info(|| WidgetInfo::selected(Role::TreeItem, true, selected, &row.label));
    let pointed_at = response.contains_pointer() || response.has_focus();
    if selected || pointed_at {
        ui.painter().rect_filled(rect, 5.0, if selected { colours.accent_fill } else { colours.hover });
    }

    // However deep a row is, its name keeps some room.
    let left = rect.left() + (row.depth as f32 * INDENT).min(rect.width() - 150.0).max(0.0);
    let at = |x: f32| pos2(x, rect.center().y);
    if tree.has_children(index) && !tree.is_searching() {
        let icon = if row.open { icons::ICON_EXPAND_MORE } else { icons::ICON_CHEVRON_RIGHT };
        let verb = if row.open { "Collapse" } else { "Expand" };
        if icon_button(ui, id.with("fold"), at(left + 10.0), icon, &format!("{verb} {}", row.label), true)
            .clicked()
        {
            commands.push(Command::Unfold {
                row: index,
                open: !row.open,
                deep: ui.input(|input| input.modifiers.shift),
            });
        }
    }

    let [hidden, ghosted] = document.hidden_and_ghosted(&row.instances);
    let faint = hidden + ghosted == row.instances.len();
    let strength = if faint { 0.5 } else { 1.0 };
    let icon_colour = if selected { colours.accent } else { colours.weak };
    paint_icon(ui, at(left + 28.0), row.kind.icon(), 15.0, icon_colour.gamma_multiply(strength));
    let name = Rect::from_x_y_ranges(left + 41.0..=rect.right() - 26.0, rect.y_range());
    let text = if row.instances.is_empty() { format!("{} (empty)", row.label) } else { row.label.clone() };
    if paint_line(ui, name, RichText::new(&text).color(colours.text.gamma_multiply(strength))) {
        response = response.on_hover_text(text);
    }
    if !row.instances.is_empty() {
        let (icon, verb) = match (faint, ghosted) {
            (false, _) => (icons::ICON_VISIBILITY, "Hide"),
            (true, 0) => (icons::ICON_VISIBILITY_OFF, "Show"),
            (true, _) => (icons::ICON_OPACITY, "Show"),
        };
        let (centre, label) = (at(rect.right() - 15.0), format!("{verb} {}", row.label));
        if icon_button(ui, id.with("eye"), centre, icon, &label, faint || pointed_at || selected).clicked() {
            commands.push(Command::ToggleRow(index));
        }
    }

    let (choice, modifiers) = (Choice::whole(index), ui.input(|input| input.modifiers));
    if response.clicked() && (modifiers.command || modifiers.shift) {
        commands
            .push(Command::Select(choice, if modifiers.shift { Combine::Range } else { Combine::Toggle }));
    } else if response.clicked() || (response.secondary_clicked() && !selected) {
        commands.push(Command::Select(choice, Combine::Replace));
        commands.extend(response.double_clicked().then_some(Command::FitSelection));
    }
    drag_and_drop(ui, document, index, &response, commands);
    response
}

/// Rows that are dragged onto an assembly go into it.
fn drag_and_drop(ui: &Ui, document: &Document, row: usize, response: &Response, commands: &mut Vec<Command>) {
    struct Dragged;
    let (choice, selected) = (Choice::whole(row), document.selection.touches(row));
    response.dnd_set_drag_payload(Dragged);
    commands
        .extend((response.drag_started() && !selected).then_some(Command::Select(choice, Combine::Replace)));
    if document.tree.rows[row].kind == RowKind::Assembly
        && !selected
        && response.dnd_hover_payload::<Dragged>().is_some()
    {
        ui.painter().rect_stroke(response.rect, 5.0, (1.5, palette(ui).accent), egui::StrokeKind::Inside);
        if response.dnd_release_payload::<Dragged>().is_some() {
            commands.push(Change::Reparent(document.place_of(choice).path).into());
        }
    }
}

/// A bare icon that can be clicked; faint unless it is `prominent`.
fn icon_button(
    ui: &Ui,
    id: Id,
    centre: egui::Pos2,
    icon: MaterialIcon,
    label: &str,
    prominent: bool,
) -> Response {
    let response = ui.interact(Rect::from_center_size(centre, vec2(20.0, ROW_HEIGHT)), id, Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, label));
    let colour = match response.hovered() || response.has_focus() {
        true => palette(ui).accent,
        false => palette(ui).weak.gamma_multiply(if prominent { 1.0 } else { 0.3 }),
    };
    paint_icon(ui, centre, icon, 16.0, colour);
    response
}
