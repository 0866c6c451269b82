//! Writes small STEP files by hand, record by record.

#[derive(Default, Clone)]
pub(crate) struct Step {
    pub(crate) records: Vec<String>,
}

pub(crate) struct Block {
    pub(crate) solid: String,
    pub(crate) shell: String,
    pub(crate) faces: Vec<String>,
}

pub(crate) struct Product {
    pub(crate) definition: String,
    pub(crate) shape: String,
    pub(crate) origin: String,
}

pub(crate) struct Usage {
    pub(crate) usage: String,
    pub(crate) relation: String,
}

impl Step {
    /// Adds records separated by `;`, in which `^` is the record before, and returns the last one's name.
    pub(crate) fn add(&mut self, records: impl AsRef<str>) -> String {
        for record in records.as_ref().split(';') {
            self.records.push(record.trim().replace('^', &format!("#{}", self.records.len())));
        }
        format!("#{}", self.records.len())
    }

    pub(crate) fn text(&self) -> String {
        let data: String =
            self.records.iter().enumerate().map(|(i, r)| format!("#{}={r};\n", i + 1)).collect();
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('A test'),'2;1');\n\
             FILE_NAME('test','2026-01-02',('First','Second'),(''),'Writer','System','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n{data}ENDSEC;\n\
             END-ISO-10303-21;\n"
        )
    }

    pub(crate) fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    pub(crate) fn direction(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("DIRECTION('',({x:?},{y:?},{z:?}))"))
    }

    /// A placement with the default axes.
    pub(crate) fn at(&mut self, origin: [f64; 3]) -> String {
        self.point(origin);
        self.add("AXIS2_PLACEMENT_3D('',^,$,$)")
    }

    pub(crate) fn axes(&mut self, origin: [f64; 3], z: [f64; 3], x: [f64; 3]) -> String {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// A context in `mm`, `m` or `foot`, with radians; or in `inch`, with degrees.
    pub(crate) fn context(&mut self, unit: &str) -> String {
        let prefix = if unit == "m" { "$" } else { ".MILLI." };
        let mut length = self.add(format!("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT({prefix},.METRE.))"));
        if let Some((name, size)) =
            [("inch", 25.4), ("foot", 304.8)].into_iter().find(|known| known.0 == unit)
        {
            length = self.add(format!(
                "LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),^);
                 (CONVERSION_BASED_UNIT('{name}',^)LENGTH_UNIT()NAMED_UNIT(*))"
            ));
        }
        self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        if unit == "inch" {
            self.add(
                "PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745),^);
                 (CONVERSION_BASED_UNIT('DEGREE',^)NAMED_UNIT(*)PLANE_ANGLE_UNIT())",
            );
        }
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},^))REPRESENTATION_CONTEXT('',''))"
        ))
    }

    /// A block from the origin, with its faces in the order -x, +x, -y, +y, -z, +z.
    pub(crate) fn block(&mut self, size: [f64; 3]) -> Block {
        let corner = |i: usize| [0, 1, 2].map(|axis| (i >> axis & 1) as f64 * size[axis]);
        let unit = |axis: usize, sign: f64| [0, 1, 2].map(|i| if i == axis { sign } else { 0.0 });
        let points: Vec<_> = (0..8).map(|i| self.point(corner(i))).collect();
        let vertices: Vec<_> =
            points.iter().map(|point| self.add(format!("VERTEX_POINT('',{point})"))).collect();
        let mut edges = std::collections::HashMap::new();
        let mut faces = Vec::new();
        for (i, ring) in [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]]
            .iter()
            .enumerate()
        {
            let uses = [0, 1, 2, 3].map(|k| {
                let (a, b): (usize, usize) = (ring[k], ring[(k + 1) % 4]);
                let (low, high) = (a.min(b), a.max(b));
                let edge = edges.entry((low, high)).or_insert_with(|| {
                    self.direction(unit((a ^ b).ilog2() as usize, 1.0));
                    let (start, from, to) = (&points[low], &vertices[low], &vertices[high]);
                    self.add(format!("VECTOR('',^,1.);LINE('',{start},^);EDGE_CURVE('',{from},{to},^,.T.)"))
                });
                self.add(format!("ORIENTED_EDGE('',*,*,{edge},{})", if a < b { ".T." } else { ".F." }))
            });
            let bound = self.add(format!("EDGE_LOOP('',({}));FACE_OUTER_BOUND('',^,.T.)", uses.join(",")));
            self.axes(corner(ring[0]), unit(i / 2, (i % 2) as f64 * 2.0 - 1.0), unit((i / 2 + 1) % 3, 1.0));
            faces.push(self.add(format!("PLANE('',^);ADVANCED_FACE('',({bound}),^,.T.)")));
        }
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        Block { solid: self.add("MANIFOLD_SOLID_BREP('Block',^)"), shell, faces }
    }

    pub(crate) fn product(&mut self, name: &str, unit: &str, items: &[&str]) -> Product {
        let definition = self.add(format!(
            "PRODUCT('number','{name}','',());PRODUCT_DEFINITION_FORMATION('','',^);PRODUCT_DEFINITION('','',^,$)"
        ));
        let (origin, context) = (self.at([0.0; 3]), self.context(unit));
        let items = [&[origin.as_str()], items].concat().join(",");
        let shape = self.add(format!("SHAPE_REPRESENTATION('',({items}),{context})"));
        self.add(format!(
            "PRODUCT_DEFINITION_SHAPE('','',{definition});SHAPE_DEFINITION_REPRESENTATION(^,{shape})"
        ));
        Product { definition, shape, origin }
    }

    /// A part in millimetres that is one block.
    pub(crate) fn block_part(&mut self, name: &str, size: [f64; 3]) -> (Product, Block) {
        let block = self.block(size);
        (self.product(name, "mm", &[&block.solid]), block)
    }

    pub(crate) fn usage(&mut self, parent: &Product, child: &Product) -> String {
        self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('','copy','',{},{},$)",
            parent.definition, child.definition
        ))
    }

    /// Places a child by the recommended practice, at an axis or through an operator.
    pub(crate) fn place_by(&mut self, parent: &Product, child: &Product, target: &str) -> Usage {
        let usage = self.usage(parent, child);
        let relation = self.add(format!(
            "ITEM_DEFINED_TRANSFORMATION('','',{},{target});
             (REPRESENTATION_RELATIONSHIP('','',{},{})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(^)\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.origin, child.shape, parent.shape
        ));
        self.add(format!(
            "PRODUCT_DEFINITION_SHAPE('','',{usage});CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},^)"
        ));
        Usage { usage, relation }
    }

    pub(crate) fn place(&mut self, parent: &Product, child: &Product, at: [f64; 3]) -> Usage {
        let target = self.at(at);
        self.place_by(parent, child, &target)
    }

    /// An operator that mirrors in y and scales.
    pub(crate) fn mirror(&mut self, origin: [f64; 3], scale: f64) -> String {
        let (y, origin) = (self.direction([0.0, -1.0, 0.0]), self.point(origin));
        self.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,{y},{origin},{scale:?},$)"))
    }

    /// The surface style for a colour's record.
    pub(crate) fn fill(&mut self, colour: &str) -> String {
        self.add(format!(
            "{colour};FILL_AREA_STYLE_COLOUR('',^);FILL_AREA_STYLE('',(^));SURFACE_STYLE_FILL_AREA(^);
             SURFACE_SIDE_STYLE('',(^));SURFACE_STYLE_USAGE(.BOTH.,^)"
        ))
    }

    pub(crate) fn paint(&mut self, item: &str, rgb: &str) -> String {
        self.fill(&format!("COLOUR_RGB('',{rgb})"));
        self.add(format!("PRESENTATION_STYLE_ASSIGNMENT((^));STYLED_ITEM('',(^),{item})"))
    }

    /// A part whose shape is in another file.
    pub(crate) fn external(&mut self, name: &str, file: &str) -> Product {
        let product = self.product(name, "mm", &[]);
        let document = self.add("DOCUMENT_FILE('1','','',$,'',$)");
        self.add(format!(
            "EXTERNAL_SOURCE(IDENTIFIER(''));APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('{file}',$,^,({document}));
             APPLIED_DOCUMENT_REFERENCE({document},'',({}))",
            product.definition
        ));
        product
    }
}
