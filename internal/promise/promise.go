// Package promise describes the exported Go names of the module, one a line, so
// that a test can hold them against those of a release.
package promise

import (
	"context"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// GoNames describes every importable package of the module in dir, and the types
// of internal packages that they hand out.
//
// A type goes by the first of its exported names that is among preferred, or else
// by the first of all. So moving it, and leaving an alias, changes no line.
func GoNames(ctx context.Context, dir string, preferred []string) ([]string, error) {
	packages, err := load(ctx, dir)
	if err != nil {
		return nil, err
	}
	d := &describer{names: map[*types.Named]string{}, described: map[*types.Named]bool{}}
	var objects []types.Object
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, p.Scope().Lookup(name))
			}
		}
	}
	d.nameTypes(objects, func(name string) bool { return slices.Contains(preferred, name) })
	d.nameTypes(objects, func(string) bool { return true })
	for _, object := range objects {
		d.object(object)
	}
	slices.Sort(d.lines)
	return d.lines, nil
}

// load reads what the compiler made of the packages that other modules can import.
func load(ctx context.Context, dir string) (packages []*types.Package, err error) {
	list := exec.CommandContext(ctx, "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.DepOnly}} {{.Export}}", "./...")
	list.Dir, list.Stderr = dir, os.Stderr
	listed, err := list.Output()
	if err != nil {
		return nil, err
	}
	files, public := map[string]string{}, map[string]bool{}
	for line := range strings.Lines(string(listed)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 4)
		files[fields[0]] = fields[3]
		if fields[1] != "main" && fields[2] == "false" && !isInternal(fields[0]) {
			public[fields[0]] = true
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	for _, path := range slices.Sorted(maps.Keys(public)) {
		p, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

const module = "secondpass/"

func isInternal(path string) bool { return strings.Contains(path, "/internal/") }

func qualified(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

type describer struct {
	names     map[*types.Named]string
	described map[*types.Named]bool
	lines     []string
}

func (d *describer) add(format string, args ...any) {
	d.lines = append(d.lines, fmt.Sprintf(format, args...))
}

func (d *describer) nameTypes(objects []types.Object, accept func(string) bool) {
	for _, object := range objects {
		named, isNamed := types.Unalias(object.Type()).(*types.Named)
		if _, isType := object.(*types.TypeName); isType && isNamed && d.names[named] == "" && accept(qualified(object)) {
			d.names[named] = qualified(object)
		}
	}
}

func (d *describer) object(object types.Object) {
	switch name, kind := qualified(object), d.spell(object.Type()); object := object.(type) {
	case *types.Const:
		d.add("%s const %s = %s", name, kind, object.Val().ExactString())
	case *types.Var:
		d.add("%s var %s", name, kind)
	case *types.Func:
		d.add("%s %s", name, kind)
	case *types.TypeName:
		if kind != name {
			d.add("%s type = %s", name, kind)
		}
	}
}

// members describes a type of this module, once.
func (d *describer) members(name string, t *types.Named) {
	if d.described[t] || t.Obj().Pkg() == nil || !strings.HasPrefix(t.Obj().Pkg().Path(), module) {
		return
	}
	d.described[t] = true
	fields, isStruct := t.Underlying().(*types.Struct)
	if isStruct {
		d.add("%s type struct", name)
		d.fields(name, fields)
	} else {
		d.add("%s type %s", name, d.spell(t.Underlying()))
	}
	if isStruct && types.Comparable(t) {
		d.add("%s is comparable", name)
	}
	ofValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if !method.Obj().Exported() {
			continue
		}
		receiver := "pointer"
		if ofValue.Lookup(nil, method.Obj().Name()) != nil {
			receiver = "value"
		}
		d.add("%s.%s %s method %s", name, method.Obj().Name(), receiver, d.spell(method.Type()))
	}
}

func (d *describer) fields(name string, s *types.Struct) {
	for i := range s.NumFields() {
		field := s.Field(i)
		if !field.Exported() {
			continue
		}
		kind := "field"
		if field.Embedded() {
			kind = "embedded"
		}
		d.lines = append(d.lines, strings.TrimSpace(fmt.Sprintf("%s.%s %s %s %s", name, field.Name(), kind, d.spell(field.Type()), s.Tag(i))))
	}
}

// spell writes a type without the names of parameters, which no caller depends on.
func (d *describer) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return d.spellNamed(t)
	case *types.Pointer:
		return "*" + d.spell(t.Elem())
	case *types.Slice:
		return "[]" + d.spell(t.Elem())
	case *types.Map:
		return "map[" + d.spell(t.Key()) + "]" + d.spell(t.Elem())
	case *types.Signature:
		return strings.TrimSuffix("func("+d.spellAll(t.Params(), t.Variadic())+") ("+d.spellAll(t.Results(), false)+")", " ()")
	case *types.Interface:
		var methods []string
		for method := range t.Methods() {
			methods = append(methods, method.Name()+" "+d.spell(method.Type()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (d *describer) spellNamed(t *types.Named) string {
	name := d.names[t]
	if name == "" {
		name = qualified(t.Obj())
	}
	d.members(name, t)
	var arguments []string
	for argument := range t.TypeArgs().Types() {
		arguments = append(arguments, d.spell(argument))
	}
	if arguments == nil {
		return name
	}
	return name + "[" + strings.Join(arguments, ", ") + "]"
}

func (d *describer) spellAll(tuple *types.Tuple, variadic bool) string {
	var all []string
	for v := range tuple.Variables() {
		all = append(all, d.spell(v.Type()))
	}
	if variadic {
		all[len(all)-1] = "..." + strings.TrimPrefix(all[len(all)-1], "[]")
	}
	return strings.Join(all, ", ")
}
