/* A settings file: nested sections of typed values.

     server "web" {
       ports = [80, 443];
       timeout = 2 * 30;
     }
*/

%code requires {
  #include "settings.h"
}

%define api.value.type union

%token <char *> NAME "name" STRING "string"
%token <long> NUMBER "number"
%token TRUE "true" FALSE "false"
%nterm <struct value *> value items
%nterm <long> amount

%left '+' '-'
%left '*'

%%

settings
  : %empty
  | settings setting
  ;

setting
  : "name" '=' value ';'       { assign($1, $value); }
  | "name" "string" '{'        { enter($1, $2); }
      settings '}'             { leave(); }
  | error ';'                  { yyerrok; }
  ;

value
  : amount                     { $$ = number($1); }
  | "string"                   { $$ = string($1); }
  | "true"                     { $$ = flag(1); }
  | "false"                    { $$ = flag(0); }
  | '[' ']'                    { $$ = list(); }
  | '[' items ']'              { $$ = $items; }
  ;

items
  : value                      { $$ = append(list(), $1); }
  | items ',' value            { $$ = append($1, $3); }
  ;

amount
  : "number"
  | amount '+' amount          { $$ = $1 + $3; }
  | amount '-' amount          { $$ = $1 - $3; }
  | amount '*' amount          { $$ = $1 * $3; }
  | '(' amount ')'             { $$ = $2; }
  ;
