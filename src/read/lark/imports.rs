//! Follows `%import`, and settles which definitions each name ends up with.
//!
//! As in Lark, `x` in a file imported as `a.b` is called `a__b__x`, unless the import names it.

mod definitions;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::standard::{self, Standard};
use super::tree::{Definition, Import, Module};
use super::{is_llguidance, module, refusals};
use crate::base::id::{IdVec, id_type};
use crate::base::limits::IMPORTS;
use crate::base::text::code;
use crate::model::Authorship;
use crate::read::syntax::{imports_itself, too_many_imports};
use crate::read::{EngineName, Reading};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

id_type!(pub(super) ScopeId);

/// A file under the names that one chain of imports gives it, or a grammar within a file.
pub(super) struct Scope {
    pub(super) file: Arc<SourceFile>,
    pub(super) module: Arc<Module>,
    pub(super) authorship: Authorship,
    /// `None` for the main file and the extra ones, whose names stay as they are.
    import: Option<Renaming>,
    /// The scope of each of the module's nested grammars.
    pub(super) nested: Vec<ScopeId>,
}

struct Renaming {
    importer: ScopeId,
    prefix: String,
    /// The names that the importer asks for, each with where it writes its own name for it.
    aliases: FxHashMap<String, Span>,
}

impl Scope {
    fn new(
        file: Arc<SourceFile>,
        module: Arc<Module>,
        authorship: Authorship,
        import: Option<Renaming>,
    ) -> Self {
        Self { file, module, authorship, import, nested: Vec::new() }
    }

    pub(super) fn text(&self, span: Span) -> &str {
        self.file.text_of(span)
    }

    pub(super) fn is_imported(&self) -> bool {
        self.authorship == Authorship::Library
    }
}

/// Where a definition stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Site {
    pub(super) scope: ScopeId,
    index: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub(super) span: Span,
    /// Lark has no definition of it either.
    pub(super) is_abstract: bool,
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) scopes: IdVec<ScopeId, Scope>,
    /// The definitions in force for each final name: at least one.
    pub(super) definitions: FxHashMap<String, Vec<Site>>,
    /// Names that are one token and have no definition.
    pub(super) declared: FxHashMap<String, Declared>,
    /// The names that the main file imports or defines, in order.
    pub(super) visible: Vec<String>,
    /// The syntax for which the main file is taken to be llguidance's, where no engine was named.
    pub(super) telltale: Option<Span>,
}

impl Program {
    pub(super) fn definition(&self, Site { scope, index }: Site) -> &Definition {
        &self.scopes[scope].module.definitions[index]
    }

    /// The final name of what is written at `name`.
    pub(super) fn final_name(&self, scope: ScopeId, name: Span) -> Cow<'_, str> {
        self.renamed(scope, self.scopes[scope].text(name))
    }

    pub(super) fn renamed<'a>(&'a self, mut scope: ScopeId, name: &'a str) -> Cow<'a, str> {
        let mut name = Cow::from(name);
        while let Some(Renaming { importer, prefix, aliases }) = &self.scopes[scope].import {
            name = match (aliases.get(&*name), name.strip_prefix('_')) {
                (Some(&alias), _) => self.scopes[*importer].text(alias).into(),
                (None, Some(bare)) => format!("_{prefix}__{bare}").into(),
                (None, None) => format!("{prefix}__{name}").into(),
            };
            scope = *importer;
        }
        name
    }
}

pub(super) fn resolve(main: &SourceFile, reading: &mut Reading) -> Program {
    let files = reading.files(main);
    let mut loader = Loader {
        reading,
        program: Program::default(),
        parsed: FxHashMap::default(),
        imports: 0,
        nested: 0,
    };
    for file in files {
        loader.load(file);
    }
    loader.program
}

/// Where an import leads.
enum Target {
    File(PathBuf),
    Standard(&'static Standard),
}

/// A scope whose imports are being followed.
struct Frame {
    scope: ScopeId,
    identity: PathBuf,
    /// For each grammar that is still to import, the statements that name it. The next is last.
    pending: Vec<Vec<usize>>,
}

struct Loader<'a> {
    reading: &'a mut Reading,
    program: Program,
    parsed: FxHashMap<PathBuf, (Arc<SourceFile>, Arc<Module>)>,
    imports: usize,
    nested: usize,
}

impl Loader<'_> {
    /// Takes in a file that the user gave, and the grammars nested in it.
    fn load(&mut self, file: Arc<SourceFile>) {
        let identity = self.reading.sources.store.identity(&file.path);
        let module = module::parse(&file, self.reading);
        if self.reading.engine.is_none() && self.program.scopes.is_empty() {
            self.program.telltale = module.extension;
            self.reading.engine = module.extension.map(|_| EngineName::Llguidance);
        }
        refusals::report(&module, self.reading);
        let scope = Scope::new(file, module.into(), Authorship::Written, None);
        let root = self.settle(scope, identity.clone());
        let mut pending = vec![root];
        while let Some(outer) = pending.pop() {
            let Scope { file, module, .. } = &self.program.scopes[outer];
            let (file, module) = (file.clone(), module.clone());
            for nested in &module.nested {
                self.nested += 1;
                let prefix = format!("%lark{}", self.nested);
                let import =
                    Some(Renaming { importer: root, prefix, aliases: FxHashMap::default() });
                let scope = Scope::new(file.clone(), nested.clone(), Authorship::Inline, import);
                let scope = self.settle(scope, identity.clone());
                self.program.scopes[outer].nested.push(scope);
                pending.push(scope);
            }
        }
    }

    /// Takes in a grammar after all that it imports, wherever in it the imports stand.
    fn settle(&mut self, scope: Scope, identity: PathBuf) -> ScopeId {
        let mut stack = vec![self.enter(scope, identity)];
        let id = stack[0].scope;
        while let Some(frame) = stack.last_mut() {
            let importer = frame.scope;
            let Some(statements) = frame.pending.pop() else {
                self.define_all(importer);
                stack.pop();
                continue;
            };
            let module = self.program.scopes[importer].module.clone();
            let statements: Vec<_> =
                statements.iter().map(|&index| &module.imports[index]).collect();
            let frame = self.follow(importer, &statements, &stack);
            stack.extend(frame);
        }
        id
    }

    fn enter(&mut self, scope: Scope, identity: PathBuf) -> Frame {
        let mut by_path: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, import) in scope.module.imports.iter().enumerate() {
            by_path.entry(&import.path).or_default().push(index);
        }
        let mut pending: Vec<_> = by_path.into_values().collect();
        pending.sort_unstable_by(|earlier, later| later.cmp(earlier));
        Frame { scope: self.program.scopes.push(scope), identity, pending }
    }

    /// Opens the one grammar that `statements` name.
    fn follow(
        &mut self,
        importer: ScopeId,
        statements: &[&Import],
        stack: &[Frame],
    ) -> Option<Frame> {
        let first = statements.first()?;
        self.imports += 1;
        if self.imports > IMPORTS {
            if self.imports == IMPORTS + 1 {
                self.reading.report(too_many_imports(first.span));
            }
            return None;
        }
        let target = self.locate(importer, first)?;
        let identity = match &target {
            Target::File(path) => self.reading.sources.store.identity(path),
            Target::Standard(standard) => format!("<lark>/{}.lark", standard.name).into(),
        };
        if stack.iter().any(|frame| frame.identity == identity) {
            self.reading.report(imports_itself(&first.path.join("."), first.span));
            return None;
        }
        let (file, module) = self.parse(&target, &identity, first.span)?;
        let names = statements.iter().flat_map(|import| &import.names);
        if matches!(target, Target::Standard(standard) if !standard.is_complete) {
            self.declare_missing(importer, names.clone(), &file, &module);
        }
        let outer = &self.program.scopes[importer];
        let mut aliases = FxHashMap::default();
        for &(there, here) in names {
            aliases.insert(outer.text(there).to_owned(), here);
            if !outer.is_imported() {
                let name = self.program.final_name(importer, here).into_owned();
                self.program.visible.push(name);
            }
        }
        let import = Some(Renaming { importer, prefix: first.path.join("__"), aliases });
        Some(self.enter(Scope::new(file, module, Authorship::Library, import), identity))
    }

    /// Makes a token of each imported name that a built-in grammar leaves out.
    fn declare_missing<'i>(
        &mut self,
        importer: ScopeId,
        names: impl Iterator<Item = &'i (Span, Span)>,
        file: &SourceFile,
        module: &Module,
    ) {
        let defined = module.definitions.iter().map(|it| file.text_of(it.name));
        let defined: FxHashSet<&str> = defined.collect();
        for &(there, here) in names {
            if !defined.contains(self.program.scopes[importer].text(there)) {
                let text =
                    "most of what Lark's grammars `python` and `lark` define is read as one token";
                self.reading.assume(there, text);
                let declared = Declared { span: here, is_abstract: false };
                self.program
                    .declared
                    .insert(self.program.final_name(importer, here).into(), declared);
            }
        }
    }

    /// Lark looks beside the importer only for a relative path. Programs so often add that folder
    /// to its search that it is the last resort for other paths.
    fn locate(&mut self, importer: ScopeId, import: &Import) -> Option<Target> {
        let relative = import.path.iter().collect::<PathBuf>().with_extension("lark");
        let store = &self.reading.sources.store;
        let in_folder =
            |folder: &Path| Some(folder.join(&relative)).filter(|path| store.is_file(path));
        let beside =
            || in_folder(self.program.scopes[importer].file.path.parent()?).map(Target::File);
        let standard =
            || standard::GRAMMARS.iter().find(|it| import.path == [it.name]).map(Target::Standard);
        let given = self.reading.import_folders.iter().find_map(|folder| in_folder(folder));
        let by_default = || {
            if import.is_relative { beside().or_else(standard) } else { standard().or_else(beside) }
        };
        let target = given.map(Target::File).or_else(by_default);
        if target.is_none() {
            let name = code(&relative.to_string_lossy());
            let message = format!("cannot find the imported grammar {name}");
            let finding = Finding::syntax(import.span, message);
            self.reading.report(finding.help("give its folder with `--with`"));
        }
        target
    }

    fn parse(
        &mut self,
        target: &Target,
        identity: &Path,
        span: Span,
    ) -> Option<(Arc<SourceFile>, Arc<Module>)> {
        if !self.parsed.contains_key(identity) {
            let file = match target {
                Target::File(path) => self.reading.import(path, span)?,
                Target::Standard(standard) => {
                    let text = if is_llguidance(self.reading) {
                        standard.for_llguidance()
                    } else {
                        standard.text.into()
                    };
                    self.reading.sources.add(identity, text.into()).ok()?
                }
            };
            let module = module::parse(&file, self.reading);
            refusals::report(&module, self.reading);
            self.parsed.insert(identity.into(), (file, module.into()));
        }
        self.parsed.get(identity).cloned()
    }
}
