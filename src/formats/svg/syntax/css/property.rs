//! The properties that the reader applies, those that it cannot, and those that change nothing.

use std::rc::Rc;

/// Declares the properties that are applied, each with its name and its initial value.
macro_rules! properties {
    ($($variant:ident $name:literal $initial:literal,)+) => {
        /// A property that is applied. Those up to `WhiteSpace` are inherited.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Property {
            $($variant,)+
        }

        impl Property {
            /// `name` is in lower case.
            pub(crate) fn named(name: &str) -> Option<Property> {
                match name {
                    $($name => Some(Property::$variant),)+
                    _ => None,
                }
            }

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $(Property::$variant => $name,)+
                }
            }

            pub(super) fn initial(self) -> &'static str {
                match self {
                    $(Property::$variant => $initial,)+
                }
            }
        }
    };
}

properties! {
    Color "color" "black",
    Visibility "visibility" "visible",
    Fill "fill" "black",
    FillOpacity "fill-opacity" "1",
    FillRule "fill-rule" "nonzero",
    ClipRule "clip-rule" "nonzero",
    Stroke "stroke" "none",
    StrokeOpacity "stroke-opacity" "1",
    StrokeWidth "stroke-width" "1",
    Dashes "stroke-dasharray" "none",
    DashOffset "stroke-dashoffset" "0",
    LineCap "stroke-linecap" "butt",
    LineJoin "stroke-linejoin" "miter",
    MiterLimit "stroke-miterlimit" "4",
    Hairline "-inkscape-stroke" "none",
    PaintOrder "paint-order" "normal",
    MarkerStart "marker-start" "none",
    MarkerMid "marker-mid" "none",
    MarkerEnd "marker-end" "none",
    FontSize "font-size" "medium",
    FontFamily "font-family" "sans-serif",
    FontWeight "font-weight" "normal",
    FontStyle "font-style" "normal",
    Decoration "text-decoration" "none",
    TextAnchor "text-anchor" "start",
    Baseline "dominant-baseline" "auto",
    WhiteSpace "white-space" "normal",
    Display "display" "inline",
    Opacity "opacity" "1",
    Overflow "overflow" "visible",
    ClipPath "clip-path" "none",
    Filter "filter" "none",
    VectorEffect "vector-effect" "none",
    StopColor "stop-color" "black",
    StopOpacity "stop-opacity" "1",
    Transform "transform" "none",
    TransformOrigin "transform-origin" "0 0",
    TransformBox "transform-box" "view-box",
    Translate "translate" "none",
    Rotate "rotate" "none",
    Scale "scale" "none",
    X "x" "0",
    Y "y" "0",
    Width "width" "auto",
    Height "height" "auto",
    Cx "cx" "0",
    Cy "cy" "0",
    R "r" "0",
    Rx "rx" "auto",
    Ry "ry" "auto",
    D "d" "none",
}

impl Property {
    pub(super) fn is_inherited(self) -> bool {
        self <= Property::WhiteSpace
    }

    /// Whether an attribute of its name sets it. The others are read where they are needed, or
    /// mean something else as attributes.
    pub(super) fn is_presentation_attribute(self) -> bool {
        self < Property::Translate
    }
}

/// What a property that is not applied would change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Effect {
    /// Where an element is, or what shows of it.
    Picture,
    /// Which letters a text has, or which way they run.
    Letters,
    /// The spacing and trim of letters.
    Typography,
    /// What lies behind the whole drawing.
    Background,
}

const UNAPPLIED: [(Effect, &str); 4] = [
    (
        Effect::Picture,
        "mask mask-image mask-border mask-border-source -webkit-mask -webkit-mask-image clip \
         offset offset-path mix-blend-mode animation animation-name -webkit-animation zoom \
         perspective all backdrop-filter content-visibility overflow-x overflow-y outline \
         stroke-align stroke-alignment path-length",
    ),
    (Effect::Letters, "writing-mode text-transform shape-inside inline-size"),
    (
        Effect::Typography,
        "letter-spacing word-spacing text-shadow direction \
         baseline-shift alignment-baseline font-variant font-variant-caps font-variant-position \
         font-stretch font-size-adjust text-indent",
    ),
    (Effect::Background, "background background-color background-image"),
];

/// Properties that change nothing in a still picture, or only together with one that is reported.
const PASSED_OVER: &str = "\
    backface-visibility block-progression buffered-rendering color-interpolation \
    color-interpolation-filters color-profile color-rendering color-scheme cursor \
    enable-background flood-color flood-opacity font-feature-settings font-kerning \
    font-optical-sizing font-synthesis font-variant-alternates font-variant-east-asian \
    font-variant-ligatures font-variant-numeric font-variation-settings \
    glyph-orientation-horizontal glyph-orientation-vertical image-rendering isolation kerning \
    lighting-color line-height mask-type pointer-events shape-margin shape-padding \
    shape-rendering solid-color solid-opacity src text-align text-decoration-color \
    text-decoration-style text-orientation text-overflow text-rendering touch-action \
    transform-style unicode-bidi user-select vertical-align will-change z-index \
    border box-sizing float left top right bottom position margin padding max-width max-height \
    min-width min-height";

/// The beginnings of whole families of such properties.
const PASSED_OVER_FAMILIES: [&str; 9] = [
    "-inkscape-",
    "-moz-",
    "-ms-",
    "-o-",
    "transition",
    "animation-",
    "border-",
    "margin-",
    "padding-",
];

/// The values under which a property that is not applied does nothing.
pub(crate) fn is_neutral(name: &str, value: &str) -> bool {
    let words = match name {
        "writing-mode" => "lr lr-tb horizontal-tb",
        "direction" => "ltr",
        "baseline-shift" | "alignment-baseline" => "baseline alphabetic",
        "zoom" | "font-stretch" => "1 100%",
        "content-visibility" | "overflow-x" | "overflow-y" => "visible",
        "stroke-align" | "stroke-alignment" => "center",
        "background" | "background-color" => "transparent white #fff #ffffff",
        _ => "",
    };
    let is_zero =
        value.trim_end_matches(|c: char| c.is_alphabetic() || c == '%').parse() == Ok(0.0);
    let is_among = |words: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(value));
    is_zero
        || is_among(words)
        || (name != "all" && is_among("none normal auto inherit initial unset"))
}

/// What a declaration sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Name {
    Applied(Property),
    Unapplied(&'static str, Effect),
    /// A custom property, such as `--colour`.
    Variable(Rc<str>),
    Unknown(Rc<str>),
}

impl Name {
    /// `None` for a property that is passed over. `name` is in lower case, and no shorthand.
    pub(super) fn of(name: &str) -> Option<Name> {
        let name = if name == "text-decoration-line" { "text-decoration" } else { name };
        let plain = name.strip_prefix("-webkit-").unwrap_or(name);
        if let Some(property) = Property::named(plain) {
            return Some(Name::Applied(property));
        }
        let find = |list: &'static str| list.split(' ').find(|&known| known == name);
        let unapplied = |&(effect, list)| Some(Name::Unapplied(find(list)?, effect));
        UNAPPLIED.iter().find_map(unapplied).or_else(|| {
            let is_passed_over = plain != name
                || find(PASSED_OVER).is_some()
                || PASSED_OVER_FAMILIES.iter().any(|family| name.starts_with(family));
            (!is_passed_over).then(|| Name::Unknown(name.into()))
        })
    }
}

/// The attributes that nearly every element has, and that are no properties.
pub(super) fn is_common_attribute(name: &str) -> bool {
    matches!(name, "d" | "id" | "class" | "style" | "points" | "x" | "y" | "width" | "height")
        || matches!(name, "x1" | "y1" | "x2" | "y2" | "cx" | "cy" | "r" | "rx" | "ry")
}

/// Whether an attribute that is no property is read where it matters, or changes nothing.
pub(super) fn is_plain_attribute(name: &str) -> bool {
    const RARE: &str = "\
        viewBox preserveAspectRatio pathLength href version baseProfile xmlns lang dx dy rotate \
        textLength lengthAdjust requiredExtensions requiredFeatures systemLanguage \
        externalResourcesRequired zoomAndPan contentScriptType contentStyleType role tabindex \
        focusable autofocus target download rel hreflang referrerpolicy ping type name title \
        refX refY markerWidth markerHeight markerUnits orient clipPathUnits offset \
        patternUnits patternContentUnits patternTransform gradientUnits gradientTransform \
        spreadMethod fx fy fr";
    is_common_attribute(name)
        || name.contains(':')
        || ["data-", "aria-", "on"].iter().any(|family| name.starts_with(family))
        || RARE.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}
