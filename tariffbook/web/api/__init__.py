"""The JSON API: the command line's commands, with the same shapes."""

from fastapi import APIRouter

from tariffbook.web.api import actions, questions
from tariffbook.web.api.shapes import Error

DESCRIPTION = (
    "Each operation answers with the JSON of the command of the same name. Dates are ISO, and money and "
    "quantities are decimal strings. Where the server has a token, send it as `Authorization: Bearer TOKEN`."
)

router = APIRouter(
    prefix="/api", responses={"4XX": {"model": Error, "description": "The cause and the remedy"}}
)
router.include_router(questions.router)
router.include_router(actions.router)
