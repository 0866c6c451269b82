//! The entities that the reader interprets.

macro_rules! kinds {
    ($($kind:ident = $($keyword:literal)|+,)*) => {
        /// An entity, or several that are read alike.
        ///
        /// A complex record has the last kind among its parts, so subtypes follow their supertypes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Kind {
            Other,
            $($kind,)*
        }

        impl Kind {
            /// The kind of an upper-case keyword.
            pub(super) fn of(keyword: &[u8]) -> Self {
                match keyword {
                    $($($keyword)|+ => Self::$kind,)*
                    _ => Self::Other,
                }
            }
        }
    };
}

kinds! {
    // PMI comes first, so that it never decides the kind of a complex record that is something else too.
    DescriptiveItem = b"DESCRIPTIVE_REPRESENTATION_ITEM",
    CompoundItem = b"COMPOUND_REPRESENTATION_ITEM" | b"VALUE_RANGE",
    MeasureItem = b"MEASURE_REPRESENTATION_ITEM",
    QualifiedItem = b"QUALIFIED_REPRESENTATION_ITEM",
    TypeQualifier = b"TYPE_QUALIFIER",
    FormatQualifier = b"VALUE_FORMAT_TYPE_QUALIFIER",
    RepositionedItem = b"REPOSITIONED_TESSELLATED_ITEM",
    Camera = b"CAMERA_MODEL_D3" | b"CAMERA_MODEL_D3_MULTI_CLIPPING" | b"CAMERA_MODEL_D3_WITH_HLHSR"
        | b"CAMERA_MODEL_WITH_LIGHT_SOURCES",
    MeasureQualification = b"MEASURE_QUALIFICATION",
    ItemUsage = b"ITEM_IDENTIFIED_REPRESENTATION_USAGE" | b"GEOMETRIC_ITEM_SPECIFIC_USAGE"
        | b"CHAIN_BASED_GEOMETRIC_ITEM_SPECIFIC_USAGE"
        | b"CHAIN_BASED_ITEM_IDENTIFIED_REPRESENTATION_USAGE",
    AnnotationUsage = b"DRAUGHTING_MODEL_ITEM_ASSOCIATION"
        | b"DRAUGHTING_MODEL_ITEM_ASSOCIATION_WITH_PLACEHOLDER",
    DraughtingRelationship = b"MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP",
    DerivingRelationship = b"SHAPE_ASPECT_DERIVING_RELATIONSHIP"
        | b"SHAPE_DEFINING_RELATIONSHIP"
        | b"SHAPE_ASPECT_ASSOCIATIVITY"
        | b"FEATURE_COMPONENT_RELATIONSHIP",
    TargetRelationship = b"FEATURE_FOR_DATUM_TARGET_RELATIONSHIP",
    AnnotationPlane = b"ANNOTATION_PLANE",
    DrawnAnnotation = b"TESSELLATED_ANNOTATION_OCCURRENCE"
        | b"ANNOTATION_CURVE_OCCURRENCE"
        | b"ANNOTATION_FILL_AREA_OCCURRENCE"
        | b"ANNOTATION_TEXT_OCCURRENCE"
        | b"ANNOTATION_SYMBOL_OCCURRENCE"
        | b"ANNOTATION_SUBFIGURE_OCCURRENCE"
        | b"ANNOTATION_POINT_OCCURRENCE"
        | b"DRAUGHTING_ANNOTATION_OCCURRENCE"
        | b"DIMENSION_CURVE"
        | b"LEADER_CURVE"
        | b"PROJECTION_CURVE"
        | b"TERMINATOR_SYMBOL"
        | b"LEADER_TERMINATOR"
        | b"DIMENSION_CURVE_TERMINATOR",
    FillArea = b"ANNOTATION_FILL_AREA",
    CompositeText = b"COMPOSITE_TEXT" | b"COMPOSITE_TEXT_WITH_EXTENT"
        | b"COMPOSITE_TEXT_WITH_ASSOCIATED_CURVES"
        | b"COMPOSITE_TEXT_WITH_BLANKING_BOX"
        | b"COMPOSITE_TEXT_WITH_DELINEATION",
    DecoratedText = b"TEXT_LITERAL_WITH_EXTENT"
        | b"TEXT_LITERAL_WITH_ASSOCIATED_CURVES"
        | b"TEXT_LITERAL_WITH_BLANKING_BOX"
        | b"TEXT_LITERAL_WITH_DELINEATION"
        | b"DRAUGHTING_TEXT_LITERAL_WITH_DELINEATION",
    Callout = b"DRAUGHTING_CALLOUT" | b"LEADER_DIRECTED_CALLOUT" | b"DRAUGHTING_ELEMENTS"
        | b"DIMENSION_CALLOUT"
        | b"ANGULAR_DIMENSION"
        | b"CURVE_DIMENSION"
        | b"DIAMETER_DIMENSION"
        | b"LINEAR_DIMENSION"
        | b"ORDINATE_DIMENSION"
        | b"RADIUS_DIMENSION"
        | b"LEADER_DIRECTED_DIMENSION"
        | b"DIMENSION_CURVE_DIRECTED_CALLOUT"
        | b"PROJECTION_DIRECTED_CALLOUT"
        | b"DATUM_FEATURE_CALLOUT"
        | b"DATUM_TARGET_CALLOUT"
        | b"GEOMETRICAL_TOLERANCE_CALLOUT"
        | b"STRUCTURED_DIMENSION_CALLOUT"
        | b"SURFACE_CONDITION_CALLOUT",
    DatumSystem = b"DATUM_SYSTEM",
    DatumReference = b"DATUM_REFERENCE" | b"REFERENCED_MODIFIED_DATUM",
    DatumCompartment = b"DATUM_REFERENCE_COMPARTMENT" | b"DATUM_REFERENCE_ELEMENT",
    DatumTarget = b"DATUM_TARGET" | b"PLACED_DATUM_TARGET_FEATURE",
    Datum = b"DATUM" | b"COMMON_DATUM",
    DimensionValues = b"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION",
    PlusMinusTolerance = b"PLUS_MINUS_TOLERANCE",
    LimitsAndFits = b"LIMITS_AND_FITS",
    DimensionalSize = b"DIMENSIONAL_SIZE" | b"DIMENSIONAL_SIZE_WITH_PATH" | b"ANGULAR_SIZE"
        | b"EXTERNALLY_DEFINED_DIMENSION_DEFINITION",
    SizeWithDatumFeature = b"DIMENSIONAL_SIZE_WITH_DATUM_FEATURE",
    LocationWithDatumFeature = b"DIMENSIONAL_LOCATION_WITH_DATUM_FEATURE",
    DimensionalLocation = b"DIMENSIONAL_LOCATION"
        | b"DIMENSIONAL_LOCATION_WITH_PATH"
        | b"DIRECTED_DIMENSIONAL_LOCATION"
        | b"ANGULAR_LOCATION",
    ToleranceZone = b"TOLERANCE_ZONE"
        | b"TOLERANCE_ZONE_WITH_DATUM"
        | b"DIRECTED_TOLERANCE_ZONE"
        | b"ORIENTED_TOLERANCE_ZONE",
    ProjectedZone = b"PROJECTED_ZONE_DEFINITION",
    ToleranceRelationship = b"GEOMETRIC_TOLERANCE_RELATIONSHIP",
    GeometricTolerance = b"GEOMETRIC_TOLERANCE",
    ToleranceWithDatums = b"GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE",
    ToleranceWithModifiers = b"GEOMETRIC_TOLERANCE_WITH_MODIFIERS" | b"MODIFIED_GEOMETRIC_TOLERANCE",
    ToleranceWithMaximum = b"GEOMETRIC_TOLERANCE_WITH_MAXIMUM_TOLERANCE",
    TolerancePerLength = b"GEOMETRIC_TOLERANCE_WITH_DEFINED_UNIT",
    TolerancePerArea = b"GEOMETRIC_TOLERANCE_WITH_DEFINED_AREA_UNIT",
    UnequalTolerance = b"UNEQUALLY_DISPOSED_GEOMETRIC_TOLERANCE",
    ToleranceType = b"ANGULARITY_TOLERANCE"
        | b"CIRCULAR_RUNOUT_TOLERANCE"
        | b"COAXIALITY_TOLERANCE"
        | b"CONCENTRICITY_TOLERANCE"
        | b"CYLINDRICITY_TOLERANCE"
        | b"FLATNESS_TOLERANCE"
        | b"LINE_PROFILE_TOLERANCE"
        | b"PARALLELISM_TOLERANCE"
        | b"PERPENDICULARITY_TOLERANCE"
        | b"POSITION_TOLERANCE"
        | b"ROUNDNESS_TOLERANCE"
        | b"STRAIGHTNESS_TOLERANCE"
        | b"SURFACE_PROFILE_TOLERANCE"
        | b"SYMMETRY_TOLERANCE"
        | b"TOTAL_RUNOUT_TOLERANCE",
    RepresentationItem = b"REPRESENTATION_ITEM",
    FileDescription = b"FILE_DESCRIPTION",
    FileName = b"FILE_NAME",
    FileSchema = b"FILE_SCHEMA",
    CartesianPoint = b"CARTESIAN_POINT" | b"APLL_POINT" | b"APLL_POINT_WITH_SURFACE",
    PolarPoint = b"POLAR_POINT" | b"CYLINDRICAL_POINT",
    SphericalPoint = b"SPHERICAL_POINT",
    PointOnCurve = b"POINT_ON_CURVE",
    PointOnSurface = b"POINT_ON_SURFACE",
    PointReplica = b"POINT_REPLICA",
    Direction = b"DIRECTION",
    Vector = b"VECTOR",
    Axis1Placement = b"AXIS1_PLACEMENT",
    Axis2Placement2d = b"AXIS2_PLACEMENT_2D",
    Axis2Placement3d = b"AXIS2_PLACEMENT_3D",
    CartesianTransformationOperator = b"CARTESIAN_TRANSFORMATION_OPERATOR",
    CartesianTransformationOperator3d = b"CARTESIAN_TRANSFORMATION_OPERATOR_3D",
    Line = b"LINE",
    Conic = b"CONIC",
    Circle = b"CIRCLE",
    Ellipse = b"ELLIPSE",
    Hyperbola = b"HYPERBOLA",
    Parabola = b"PARABOLA",
    Polyline = b"POLYLINE",
    BSplineCurve = b"B_SPLINE_CURVE",
    RationalBSplineCurve = b"RATIONAL_B_SPLINE_CURVE",
    BezierCurve = b"BEZIER_CURVE",
    UniformCurve = b"UNIFORM_CURVE",
    QuasiUniformCurve = b"QUASI_UNIFORM_CURVE",
    BSplineCurveWithKnots = b"B_SPLINE_CURVE_WITH_KNOTS",
    TrimmedCurve = b"TRIMMED_CURVE",
    CompositeCurve = b"COMPOSITE_CURVE"
        | b"COMPOSITE_CURVE_ON_SURFACE"
        | b"BOUNDARY_CURVE"
        | b"OUTER_BOUNDARY_CURVE",
    SurfaceCurve = b"SURFACE_CURVE" | b"SEAM_CURVE" | b"INTERSECTION_CURVE" | b"BOUNDED_SURFACE_CURVE",
    Pcurve = b"PCURVE" | b"BOUNDED_PCURVE",
    OffsetCurve2d = b"OFFSET_CURVE_2D",
    OffsetCurve3d = b"OFFSET_CURVE_3D",
    CurveReplica = b"CURVE_REPLICA",
    CompositeCurveSegment = b"COMPOSITE_CURVE_SEGMENT" | b"REPARAMETRISED_COMPOSITE_CURVE_SEGMENT",
    DegeneratePcurve = b"DEGENERATE_PCURVE" | b"EVALUATED_DEGENERATE_PCURVE",
    ElementarySurface = b"ELEMENTARY_SURFACE",
    Plane = b"PLANE",
    CylindricalSurface = b"CYLINDRICAL_SURFACE",
    ConicalSurface = b"CONICAL_SURFACE",
    SphericalSurface = b"SPHERICAL_SURFACE",
    ToroidalSurface = b"TOROIDAL_SURFACE",
    DegenerateToroidalSurface = b"DEGENERATE_TOROIDAL_SURFACE",
    SweptSurface = b"SWEPT_SURFACE",
    SurfaceOfLinearExtrusion = b"SURFACE_OF_LINEAR_EXTRUSION",
    SurfaceOfRevolution = b"SURFACE_OF_REVOLUTION",
    OffsetSurface = b"OFFSET_SURFACE",
    OrientedSurface = b"ORIENTED_SURFACE",
    SurfaceReplica = b"SURFACE_REPLICA",
    BSplineSurface = b"B_SPLINE_SURFACE",
    RationalBSplineSurface = b"RATIONAL_B_SPLINE_SURFACE",
    BezierSurface = b"BEZIER_SURFACE",
    UniformSurface = b"UNIFORM_SURFACE",
    QuasiUniformSurface = b"QUASI_UNIFORM_SURFACE",
    BSplineSurfaceWithKnots = b"B_SPLINE_SURFACE_WITH_KNOTS",
    RectangularTrimmedSurface = b"RECTANGULAR_TRIMMED_SURFACE",
    RectangularCompositeSurface = b"RECTANGULAR_COMPOSITE_SURFACE",
    CurveBoundedSurface = b"CURVE_BOUNDED_SURFACE",
    VertexPoint = b"VERTEX_POINT",
    Edge = b"EDGE",
    Subedge = b"SUBEDGE",
    EdgeCurve = b"EDGE_CURVE",
    OrientedEdge = b"ORIENTED_EDGE" | b"SEAM_EDGE",
    Path = b"PATH",
    EdgeLoop = b"EDGE_LOOP",
    PolyLoop = b"POLY_LOOP",
    VertexLoop = b"VERTEX_LOOP",
    FaceBound = b"FACE_BOUND",
    FaceOuterBound = b"FACE_OUTER_BOUND",
    Face = b"FACE",
    Subface = b"SUBFACE",
    FaceSurface = b"FACE_SURFACE" | b"ADVANCED_FACE" | b"FLAT_FACE",
    OrientedFace = b"ORIENTED_FACE",
    ConnectedFaceSet = b"CONNECTED_FACE_SET" | b"OPEN_SHELL" | b"CLOSED_SHELL" | b"CONNECTED_FACE_SUB_SET"
        | b"SURFACED_OPEN_SHELL",
    OrientedShell = b"ORIENTED_CLOSED_SHELL" | b"ORIENTED_OPEN_SHELL",
    ConnectedEdgeSet = b"CONNECTED_EDGE_SET" | b"CONNECTED_EDGE_SUB_SET",
    WireShell = b"WIRE_SHELL",
    VertexShell = b"VERTEX_SHELL",
    ManifoldSolidBrep = b"MANIFOLD_SOLID_BREP" | b"FACETED_BREP",
    BrepWithVoids = b"BREP_WITH_VOIDS",
    SolidReplica = b"SOLID_REPLICA",
    SurfaceModel = b"SHELL_BASED_SURFACE_MODEL" | b"FACE_BASED_SURFACE_MODEL",
    WireframeModel = b"EDGE_BASED_WIREFRAME_MODEL" | b"SHELL_BASED_WIREFRAME_MODEL",
    GeometricSet = b"GEOMETRIC_SET" | b"GEOMETRIC_CURVE_SET",
    CoordinatesList = b"COORDINATES_LIST",
    TriangulatedFace = b"TRIANGULATED_FACE",
    ComplexTriangulatedFace = b"COMPLEX_TRIANGULATED_FACE",
    TriangulatedSurfaceSet = b"TRIANGULATED_SURFACE_SET",
    ComplexTriangulatedSurfaceSet = b"COMPLEX_TRIANGULATED_SURFACE_SET",
    TessellatedEdge = b"TESSELLATED_EDGE" | b"TESSELLATED_CONNECTING_EDGE",
    TessellatedVertex = b"TESSELLATED_VERTEX" | b"TESSELLATED_POINT_SET",
    TessellatedCurveSet = b"TESSELLATED_CURVE_SET",
    TessellatedGeometricSet = b"TESSELLATED_GEOMETRIC_SET",
    TessellatedWire = b"TESSELLATED_WIRE",
    TessellatedShell = b"TESSELLATED_SHELL",
    TessellatedSolid = b"TESSELLATED_SOLID",
    MappedItem = b"MAPPED_ITEM" | b"USAGE_CONCEPT_USAGE_RELATIONSHIP",
    RepresentationMap = b"REPRESENTATION_MAP",
    ItemDefinedTransformation = b"ITEM_DEFINED_TRANSFORMATION",
    Representation = b"REPRESENTATION" | b"DEFINITIONAL_REPRESENTATION",
    ShapeRepresentation = b"SHAPE_REPRESENTATION"
        | b"ADVANCED_BREP_SHAPE_REPRESENTATION"
        | b"FACETED_BREP_SHAPE_REPRESENTATION"
        | b"ELEMENTARY_BREP_SHAPE_REPRESENTATION"
        | b"MANIFOLD_SURFACE_SHAPE_REPRESENTATION"
        | b"MANIFOLD_SUBSURFACE_SHAPE_REPRESENTATION"
        | b"NON_MANIFOLD_SURFACE_SHAPE_REPRESENTATION"
        | b"GEOMETRICALLY_BOUNDED_SURFACE_SHAPE_REPRESENTATION"
        | b"GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION"
        | b"EDGE_BASED_WIREFRAME_SHAPE_REPRESENTATION"
        | b"SHELL_BASED_WIREFRAME_SHAPE_REPRESENTATION"
        | b"TESSELLATED_SHAPE_REPRESENTATION"
        | b"TESSELLATED_SHAPE_REPRESENTATION_WITH_ACCURACY_PARAMETERS"
        | b"COMPOUND_SHAPE_REPRESENTATION"
        | b"CSG_SHAPE_REPRESENTATION"
        | b"CURVE_SWEPT_SOLID_SHAPE_REPRESENTATION",
    Supplement = b"CONSTRUCTIVE_GEOMETRY_REPRESENTATION"
        | b"TESSELLATED_CONSTRUCTIVE_GEOMETRY_REPRESENTATION"
        | b"DRAUGHTING_MODEL"
        | b"SHAPE_DIMENSION_REPRESENTATION"
        | b"SHAPE_REPRESENTATION_WITH_PARAMETERS"
        | b"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION",
    RepresentationRelationship = b"REPRESENTATION_RELATIONSHIP",
    ShapeRepresentationRelationship = b"SHAPE_REPRESENTATION_RELATIONSHIP",
    RepresentationRelationshipWithTransformation = b"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION"
        | b"SHAPE_REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
    ContextDependentShapeRepresentation = b"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
    GeometricRepresentationContext = b"GEOMETRIC_REPRESENTATION_CONTEXT",
    GlobalUnitAssignedContext = b"GLOBAL_UNIT_ASSIGNED_CONTEXT",
    SiUnit = b"SI_UNIT",
    ConversionBasedUnit = b"CONVERSION_BASED_UNIT",
    LengthUnit = b"LENGTH_UNIT",
    PlaneAngleUnit = b"PLANE_ANGLE_UNIT",
    MeasureWithUnit = b"MEASURE_WITH_UNIT",
    Product = b"PRODUCT",
    ProductDefinition = b"PRODUCT_DEFINITION",
    ProductDefinitionWithAssociatedDocuments = b"PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"
        | b"PHYSICALLY_MODELLED_PRODUCT_DEFINITION",
    ProductDefinitionRelationship = b"PRODUCT_DEFINITION_RELATIONSHIP",
    NextAssemblyUsageOccurrence = b"NEXT_ASSEMBLY_USAGE_OCCURRENCE" | b"QUANTIFIED_ASSEMBLY_COMPONENT_USAGE",
    SpecifiedHigherUsageOccurrence = b"SPECIFIED_HIGHER_USAGE_OCCURRENCE" | b"MULTI_LEVEL_REFERENCE_DESIGNATOR",
    PropertyDefinition = b"PROPERTY_DEFINITION",
    ProductDefinitionShape = b"PRODUCT_DEFINITION_SHAPE" | b"FEATURED_SHAPE",
    ShapeAspect = b"SHAPE_ASPECT",
    ShapeAspectRelationship = b"SHAPE_ASPECT_RELATIONSHIP",
    PropertyDefinitionRepresentation = b"PROPERTY_DEFINITION_REPRESENTATION",
    ShapeDefinitionRepresentation = b"SHAPE_DEFINITION_REPRESENTATION",
    Document = b"DOCUMENT",
    DocumentFile = b"DOCUMENT_FILE",
    DocumentReference = b"APPLIED_DOCUMENT_REFERENCE" | b"CC_DESIGN_SPECIFICATION_REFERENCE",
    DocumentProductEquivalence = b"DOCUMENT_PRODUCT_EQUIVALENCE",
    AppliedExternalIdentificationAssignment = b"APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT",
    ColourRgb = b"COLOUR_RGB",
    PreDefinedColour = b"PRE_DEFINED_COLOUR" | b"DRAUGHTING_PRE_DEFINED_COLOUR",
    CurveStyle = b"CURVE_STYLE",
    FillAreaStyle = b"FILL_AREA_STYLE",
    FillAreaStyleColour = b"FILL_AREA_STYLE_COLOUR",
    SurfaceStyleUsage = b"SURFACE_STYLE_USAGE",
    SurfaceStyleBoundary = b"SURFACE_STYLE_BOUNDARY",
    SurfaceStyleFillArea = b"SURFACE_STYLE_FILL_AREA",
    SurfaceStyleRendering = b"SURFACE_STYLE_RENDERING",
    SurfaceStyleRenderingWithProperties = b"SURFACE_STYLE_RENDERING_WITH_PROPERTIES",
    SurfaceStyleTransparent = b"SURFACE_STYLE_TRANSPARENT",
    PresentationStyleAssignment = b"PRESENTATION_STYLE_ASSIGNMENT",
    PresentationStyleByContext = b"PRESENTATION_STYLE_BY_CONTEXT",
    StyledItem = b"STYLED_ITEM",
    OverRidingStyledItem = b"OVER_RIDING_STYLED_ITEM",
    ContextDependentOverRidingStyledItem = b"CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM",
    PresentationLayerAssignment = b"PRESENTATION_LAYER_ASSIGNMENT",
    Invisibility = b"INVISIBILITY",
    ViewInvisibility = b"CONTEXT_DEPENDENT_INVISIBILITY",
    Annotation = b"ANNOTATION_OCCURRENCE" | b"TEXT_LITERAL" | b"ANNOTATION_TEXT" | b"ANNOTATION_SYMBOL",
}

impl Kind {
    pub(crate) fn is_curve(self) -> bool {
        (Self::Line..=Self::CurveReplica).contains(&self)
    }

    pub(crate) fn is_surface(self) -> bool {
        (Self::ElementarySurface..=Self::CurveBoundedSurface).contains(&self)
    }

    pub(crate) fn is_edge(self) -> bool {
        (Self::Edge..=Self::OrientedEdge).contains(&self)
    }

    pub(crate) fn is_face(self) -> bool {
        (Self::Face..=Self::OrientedFace).contains(&self)
    }

    pub(crate) fn is_shell(self) -> bool {
        matches!(self, Self::ConnectedFaceSet | Self::OrientedShell)
    }

    pub(crate) fn is_solid(self) -> bool {
        matches!(self, Self::ManifoldSolidBrep | Self::BrepWithVoids)
    }

    pub(crate) fn is_tessellated(self) -> bool {
        (Self::TriangulatedFace..=Self::TessellatedSolid).contains(&self)
    }

    pub(crate) fn is_tolerance(self) -> bool {
        (Self::GeometricTolerance..=Self::ToleranceType).contains(&self)
    }

    pub(crate) fn is_product_definition(self) -> bool {
        matches!(self, Self::ProductDefinition | Self::ProductDefinitionWithAssociatedDocuments)
    }
}
