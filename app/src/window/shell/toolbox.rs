//! The tools, and the calls that go to all of them or to one.

use std::any::Any;

use crate::window::tools::{Call, Context, Tool};
use crate::window::view::Pointing;

pub(super) struct Toolbox {
    /// In the groups of the rail.
    pub(super) groups: Vec<Vec<Box<dyn Tool>>>,
    /// The name of the tool whose page is shown.
    pub(super) active: &'static str,
}

impl Toolbox {
    pub(super) fn new() -> Self {
        let groups = crate::window::tools::all();
        Self { active: groups[0][0].tab().name, groups }
    }

    pub(super) fn return_to_first(&mut self) {
        self.active = self.groups[0][0].tab().name;
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &dyn Tool> {
        self.groups.iter().flatten().map(Box::as_ref)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut dyn Tool> {
        self.groups.iter_mut().flatten().map(Box::as_mut)
    }

    pub(super) fn active(&self) -> &dyn Tool {
        self.iter().find(|tool| tool.tab().name == self.active).expect("only a tool's name is made active")
    }

    /// Whether the active tool has the cursor snap, so that nothing is selected.
    pub(super) fn is_snapping(&self) -> bool {
        matches!(self.active().pointing(), Some(Pointing::Snap(_)))
    }

    pub(super) fn active_mut(&mut self) -> &mut dyn Tool {
        let active = self.active;
        self.iter_mut().find(|tool| tool.tab().name == active).expect("only a tool's name is made active")
    }

    /// Calls each tool, with the context set to say which it is.
    pub(super) fn each(&mut self, cx: &mut Context, mut visit: impl FnMut(&mut dyn Tool, &mut Context)) {
        for tool in self.iter_mut() {
            cx.tool = tool.tab().name;
            visit(tool, cx);
        }
    }

    /// The same, for what only reads a tool and may go on borrowing it.
    pub(super) fn read<'a>(&'a self, cx: &mut Context, mut visit: impl FnMut(&'a dyn Tool, &mut Context)) {
        for tool in self.iter() {
            cx.tool = tool.tab().name;
            visit(tool, cx);
        }
    }

    pub(super) fn run(&mut self, call: &Call, cx: &mut Context) {
        self.each(cx, |tool, cx| {
            let tool: &mut dyn Any = tool;
            if (*tool).type_id() == call.tool {
                (call.run)(tool, cx);
            }
        });
    }
}
