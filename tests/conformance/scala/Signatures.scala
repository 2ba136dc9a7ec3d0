// Asks the compiler for the members of types, with the types of their parameters and results.

import dotty.tools.dotc.core.Contexts.Context
import dotty.tools.dotc.core.Flags.*
import dotty.tools.dotc.core.Symbols.*
import dotty.tools.dotc.core.Types.*
import dotty.tools.dotc.interactive.InteractiveDriver
import Driver.{array, quote}

object Signatures:
  /** The public members of each owner. A type parameter of a method is taken to be `element`. */
  def of(path: String, element: String, owners: List[String]): String =
    val driver = InteractiveDriver(List("-usejavacp", "-classpath", path))
    val probes = (element :: owners).zipWithIndex.map((text, n) => s"val v$n: $text = ???")
    val source = probes.mkString("package probe; object Probe {", "; ", "}")
    val errors = driver.run(java.net.URI("file:///Probe.scala"), source)
    require(errors.isEmpty, errors.map(_.message))
    given Context = driver.currentCtx
    val types = probes.indices.map(n => requiredModule("probe.Probe").requiredValue(s"v$n").info)
    array(types.tail.map(members(_, types.head)))

  def members(owner: Type, element: Type)(using Context): String = array:
    for
      member <- owner.allMembers
      symbol = member.symbol
      if symbol.isTerm && symbol.isPublic && !symbol.isConstructor && !symbol.is(Module)
      if symbol.owner != defn.AnyClass && symbol.owner != defn.ObjectClass
      if !symbol.name.toString.contains('$')
    yield
      var (generics, implicits, lists) = (0, false, List[String]())
      def result(info: Type): Type = info match
        case generic: PolyType =>
          generics += generic.paramInfos.size
          val lows = generic.paramInfos.map(_.lo)
          result(generic.instantiate(lows.map(low => if low.isNothingType then element else low)))
        case method: MethodType =>
          if method.isImplicitMethod then implicits = true
          else if method.paramInfos.nonEmpty || !symbol.is(JavaDefined) then
            lists :+= array(method.paramInfos.map(show))
          result(method.resultType)
        case other => other
      val returned = show(result(member.info))
      val facts = List(symbol.is(ExtensionMethod), implicits, generics).map(_.toString)
      array(quote(symbol.name.toString) :: array(lists) :: returned :: facts)

  /** A type as [its full name, its arguments...]. */
  def show(written: Type)(using Context): String =
    val plain = written.widen.dealias
    array(quote(plain.typeSymbol.fullName.toString) :: plain.argInfos.map(show))
