//! What readers and lints report, before it has a severity, a line or a format.

use crate::base::budget::Stop;
use crate::base::text::code;
use crate::source::Span;
use crate::source::lint_code::LintCode;
use crate::source::severity::Severity;

/// A remark on a piece of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Label {
    pub(crate) span: Span,
    pub(crate) text: String,
}

impl Label {
    pub(crate) fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }
}

/// One fault, at its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Finding {
    pub(crate) code: LintCode,
    /// The rule, process or action concerned.
    pub(crate) subject: Option<String>,
    pub(crate) message: String,
    pub(crate) primary: Label,
    pub(crate) related: Vec<Label>,
    pub(crate) notes: Vec<String>,
    /// Text to put in place of the primary span.
    pub(crate) fix: Option<String>,
    /// The format's own engine refuses this or hangs on it, which makes it an error.
    pub(crate) fatal: bool,
    /// The file may well mean something else than was read, so that questions refuse it.
    pub(crate) doubtful: bool,
    /// Its default severity is at most this, whatever that of its lint is.
    pub(crate) ceiling: Severity,
    /// Its subject is misnamed, which accounts for other oddities in the rules of that name.
    pub(crate) is_misnomer: bool,
    /// It tells of no fault, and so is a note at whatever level its lint is on.
    pub(crate) is_unfinished: bool,
}

impl Finding {
    pub(crate) fn new(code: LintCode, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            subject: None,
            message: message.into(),
            primary: Label::new(span, ""),
            related: Vec::new(),
            notes: Vec::new(),
            fix: None,
            fatal: false,
            doubtful: false,
            ceiling: Severity::Error,
            is_misnomer: false,
            is_unfinished: false,
        }
    }

    /// Text that the format does not allow.
    pub(crate) fn syntax(span: Span, message: impl Into<String>) -> Self {
        Self::new(LintCode::SYNTAX, span, message)
    }

    /// A construct that would change the answers, and that cfpn does not model.
    pub(crate) fn unsupported(span: Span, message: impl Into<String>) -> Self {
        Self::new(LintCode::UNSUPPORTED, span, message)
    }

    /// Input past one of the [`crate::base::limits`].
    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Self {
        Self::new(LintCode::LIMIT, span, message)
    }

    /// Something well-formed that the engine refuses. With `.fatal(false)`, that only some engines do.
    pub(crate) fn refused(span: Span, message: impl Into<String>) -> Self {
        Self::new(LintCode::REFUSED, span, message).fatal(true)
    }

    /// A lint has stopped short, so that its silence means nothing.
    pub(crate) fn unfinished(code: LintCode, span: Span) -> Self {
        let message = "this lint ran out of steps, and may have missed a fault";
        Self { is_unfinished: true, ..Self::new(code, span, message) }
    }

    /// The same, where it may have met something that no number of steps would get past.
    pub(crate) fn stopped(code: LintCode, span: Span, stop: &Stop) -> Self {
        let mut this = Self::unfinished(code, span);
        if let Stop::Beyond(_) = stop {
            this.message = "this lint could not finish, and may have missed a fault".into();
        }
        this
    }

    /// Whether the model is incomplete after this, so that nothing may be concluded from it.
    pub(crate) fn spoils_model(&self) -> bool {
        matches!(self.code, LintCode::SYNTAX | LintCode::UNSUPPORTED | LintCode::LIMIT)
    }

    pub(crate) fn subject(mut self, name: impl Into<String>) -> Self {
        self.subject = Some(name.into());
        self
    }

    /// Words to show under the primary span.
    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    pub(crate) fn related(mut self, span: Span, text: impl Into<String>) -> Self {
        self.related.push(Label::new(span, text));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn help(self, text: impl std::fmt::Display) -> Self {
        self.note(format!("help: {text}"))
    }

    pub(crate) fn fix(mut self, text: impl Into<String>) -> Self {
        self.fix = Some(text.into());
        self
    }

    /// The primary span is probably a slip for this name.
    pub(crate) fn slip_for(self, meant: &str) -> Self {
        self.help(format_args!("did you mean {}?", code(meant))).fix(meant)
    }

    pub(crate) fn doubtful(mut self, doubtful: bool) -> Self {
        self.doubtful = doubtful;
        self
    }

    pub(crate) fn at_most(mut self, ceiling: Severity) -> Self {
        self.ceiling = ceiling;
        self
    }

    pub(crate) fn misnomer(mut self) -> Self {
        self.is_misnomer = true;
        self
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &Label> {
        std::iter::once(&self.primary).chain(&self.related)
    }

    pub(crate) fn fatal(mut self, fatal: bool) -> Self {
        self.fatal = fatal;
        self
    }
}
