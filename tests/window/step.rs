//! Small STEP files whose contents the tests know.

/// A cube with its least corner at `(x, 0, 0)`.
#[derive(Clone, Copy)]
pub(crate) struct Cube<'a> {
    pub(crate) name: &'a str,
    pub(crate) x: f64,
    pub(crate) side: f64,
    pub(crate) rgb: [f64; 3],
}

pub(crate) const RED: Cube<'_> = Cube { name: "Red block", x: 0.0, side: 10.0, rgb: [1.0, 0.0, 0.0] };
pub(crate) const GREEN: Cube<'_> = Cube { name: "Green block", x: 20.0, side: 20.0, rgb: [0.0, 1.0, 0.0] };

#[derive(Default)]
struct Records(Vec<String>);

impl Records {
    fn add(&mut self, record: impl Into<String>) -> String {
        self.0.push(format!("#{}={};", self.0.len() + 1, record.into()));
        format!("#{}", self.0.len())
    }

    fn point(&mut self, [x, y, z]: [f64; 3]) -> String {
        self.add(format!("CARTESIAN_POINT('',({x:?},{y:?},{z:?}))"))
    }

    /// The product's definition and its representation.
    fn product(&mut self, name: &str, representation: String) -> (String, String) {
        let product = self.add(format!("PRODUCT('{name}','{name}','',(#2))"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{formation},#3)"));
        let shape = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        let representation = self.add(representation);
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({shape},{representation})"));
        (definition, representation)
    }

    fn cube(&mut self, cube: &Cube<'_>) -> String {
        let corner = |k: u8| [1, 2, 4].map(|bit| if k & bit > 0 { cube.side } else { 0.0 });
        let corners: Vec<String> =
            (0..8).map(corner).map(|[x, y, z]| self.point([x + cube.x, y, z])).collect();
        let faces = [
            ([0, 4, 6, 2], "-1.,0.,0."),
            ([1, 3, 7, 5], "1.,0.,0."),
            ([0, 1, 5, 4], "0.,-1.,0."),
            ([2, 6, 7, 3], "0.,1.,0."),
            ([0, 2, 3, 1], "0.,0.,-1."),
            ([4, 5, 7, 6], "0.,0.,1."),
        ]
        .map(|(round, normal)| {
            let outline =
                self.add(format!("POLY_LOOP('',({}))", round.map(|k: usize| &*corners[k]).join(",")));
            let bound = self.add(format!("FACE_OUTER_BOUND('',{outline},.T.)"));
            let normal = self.add(format!("DIRECTION('',({normal}))"));
            let frame = self.add(format!("AXIS2_PLACEMENT_3D('',{},{normal},$)", corners[round[0]]));
            let plane = self.add(format!("PLANE('',{frame})"));
            self.add(format!("FACE_SURFACE('',({bound}),{plane},.T.)"))
        });
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        let solid = self.add(format!("FACETED_BREP('',{shell})"));

        let [red, green, blue] = cube.rgb;
        let mut style = self.add(format!("COLOUR_RGB('',{red:?},{green:?},{blue:?})"));
        for wrapper in [
            "FILL_AREA_STYLE_COLOUR('',@)",
            "FILL_AREA_STYLE('',(@))",
            "SURFACE_STYLE_FILL_AREA(@)",
            "SURFACE_SIDE_STYLE('',(@))",
            "SURFACE_STYLE_USAGE(.BOTH.,@)",
            "PRESENTATION_STYLE_ASSIGNMENT((@))",
            &format!("STYLED_ITEM('',(@),{solid})"),
            "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(@),#6)",
        ] {
            style = self.add(wrapper.replace('@', &style));
        }
        solid
    }
}

/// An assembly called "Rig" that places each cube `copies` times, in one place.
pub(crate) fn assembly(cubes: &[Cube<'_>], copies: usize) -> String {
    let mut records = Records::default();
    for record in [
        "APPLICATION_CONTEXT('design')",
        "PRODUCT_CONTEXT('',#1,'mechanical')",
        "PRODUCT_DEFINITION_CONTEXT('',#1,'design')",
        "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))",
        "(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))",
        "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#5))REPRESENTATION_CONTEXT('',''))",
        "CARTESIAN_POINT('',(0.,0.,0.))",
        "AXIS2_PLACEMENT_3D('',#7,$,$)",
        "ITEM_DEFINED_TRANSFORMATION('','',#8,#8)",
    ] {
        records.add(record);
    }
    let (rig, rig_shape) = records.product("Rig", "SHAPE_REPRESENTATION('',(#8),#6)".into());
    for cube in cubes {
        let solid = records.cube(cube);
        let (part, shape) =
            records.product(cube.name, format!("FACETED_BREP_SHAPE_REPRESENTATION('',(#8,{solid}),#6)"));
        for _ in 0..copies {
            let usage = records.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{rig},{part},$)"));
            let placed = records.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
            let relation = records.add(format!(
                "(REPRESENTATION_RELATIONSHIP('','',{shape},{rig_shape})\
                 REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#9)SHAPE_REPRESENTATION_RELATIONSHIP())"
            ));
            records.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{placed})"));
        }
    }
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('rig','2024-05-06T07:08:09',('Test author'),(''),'','Test CAD','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
        records.0.join("\n")
    )
}
